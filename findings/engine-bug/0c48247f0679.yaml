format: 1
id: 0c48247f0679
class: engine-bug
disagree: []
cause: 'crash: SIGSEGV in unify_key'
other_causes:
- 'crash: Assertion failed: N in unify_key'
- 'crash: SIGSEGV in unify_trie_term'
- 'crash: Assertion failed: trie_ptr->magic == TRIE_MAGIC in unify_trie_term'
- 'crash: SIGSEGV in code at 0x..c73'
status: known
note: A refuted answer is freed while conditions name it.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 14
  runs: 20
- build: swipl 9.0.4
  times: 0
  runs: 5
program: |
  :- table p/0.
  :- table q/2.
  p :- h(A), tnot(q(a,A)).
  p.
  q(A,B) :- h(B), tnot(q(B,B)), h(A), tnot(q(A,B)).
  q(a,A) :- q(_,A), tnot(p).
  h(a).
  h(b).
reason: 'swipl crashed: it was killed by SIGSEGV'
crash_report: |
  ERROR: Received fatal signal 11 (segv)
  Time: Fri Jan  1 08:31:36 2027
  Inferences: 35170
  Thread: 1 (main)
  C-stack trace labeled "crash":
    [0] save_backtrace() at src/os/pl-cstack.c:332 [0x7fad1d1e813b]
    [1] sigCrashHandler() at src/os/pl-cstack.c:845 [0x7fad1d1e821d]
    [2] alt_segv_handler() at src/pl-setup.c:792 [0x7fad1d183673]
    [3] __restore_rt() at libc_sigaction.c:? [0x7fad1cf60050]
    [4] unify_key___LD() at src/pl-trie.c:1913 (discriminator 3) [0x7fad1d191cf9]
    [5] unify_trie_term___LD() at src/pl-trie.c:1070 [0x7fad1d193e0f]
    [6] tbl_unify_answer___LD() at src/pl-tabling.c:4245 [0x7fad1d2441f4]
    [7] pl_tbl_wkl_work6_va() at src/pl-tabling.c:4430 [0x7fad1d2522b2]
    [8] PL_next_solution_guarded___LD() at src/pl-vmi.c:4523 [0x7fad1d156ad8]
    [9] PL_next_solution___LD() at src/pl-wam.c:3574 [0x7fad1d14a3a5]
    [10] query_loop() at src/pl-pro.c:171 [0x7fad1d196ac1]
    [11] prologToplevel() at src/pl-pro.c:662 [0x7fad1d197516]
    [12] PL_initialise() at src/pl-init.c:1682 [0x7fad1d20dc49]
    [13] ??? [0x56434355e18f]
    [14] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7fad1cf4b24a]
    [15] call_init() at ./csu/../csu/libc-start.c:128 [0x7fad1cf4b305]
    [16] ??? [0x56434355e0a1]
  PROLOG STACK (without arguments):
    [34] system:$tbl_wkl_work/6 [PC=1 in supervisor]
    [33] $tabling:completion_step/1 [PC=13 in clause 1]
    [32] $tabling:completion_/1 [PC=23 in clause 1]
    [31] $tabling:completion/3 [PC=8 in clause 1]
    [30] $tabling:run_leader/5 [PC=24 in clause 1]
    [29] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [28] $tabling:create_table/5 [PC=36 in clause 1]
    [27] system:catch/3 [PC=2 in clause 1]
    [23] $tabling:$wfs_call/2 [PC=17 in clause 1]
    [21] tabfuzz_truth/2 [PC=6 in clause 1]
  PROLOG STACK (with arguments; may crash if data is corrupted):
       [34] '$tbl_wkl_work'(94847621988256, _7760, _7602, _7604, _7606, _7608)
       [33] completion_step(94847621988256)
       [32] completion_(94847622553328)
       [31] completion(94847622553328, _7562, _7564)
       [30] run_leader(ret, '$tabling':call(<closure>(p/0)), fresh(94847622553328, 94847621963344), _7562, _7564)
       [29] setup_call_catcher_cleanup('$tabling':'$idg_set_current'(_7550, <trie>(0x56436ed99e20)), '$tabling':run_leader(ret, '$tabling':call(<closure>(p/0)), fresh(94847622553328, 94847621963344), _7562, _7564), _7566, '$tabling':finished_
       [28] create_table(<trie>(0x56436ed99e20), fresh(94847622553328, 94847621963344), ret, user:p, '$tabling':call(<closure>(p/0)))
       [27] catch('$tabling':create_table(<trie>(0x56436ed99e20), fresh(94847622553328, 94847621963344), ret, user:p, '$tabling':call(<closure>(p/0))), deadlock, '$tabling':restart_tabling(<closure>(p/0), user:p, '$tabling':call(<closure>(p/0
       [23] '$wfs_call'(user:p, user:_4976)
       [21] tabfuzz_truth(p, _4938)
  Running on_halt hooks with status 139
  Killing 21163 with default signal handlers
results:
  post-processing:
    status: complete
    answers:
    - p
    undefined:
    - q(a,a)
    - q(a,b)
    - q(b,a)
    - q(b,b)
  greedy:
    status: complete
    answers:
    - p
    undefined:
    - q(a,a)
    - q(a,b)
    - q(b,a)
    - q(b,b)
  local:
    status: complete
    answers:
    - p
    undefined:
    - q(a,a)
    - q(a,b)
    - q(b,a)
    - q(b,b)
  swipl:
    status: crash
    reason: it was killed by SIGSEGV
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p
  step: 0
  class: engine-bug
  disagree: []
  answers:
  - p
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p
    greedy:
      status: complete
      answers:
      - p
    local:
      status: complete
      answers:
      - p
    swipl:
      status: crash
      reason: it was killed by SIGSEGV
      version: 10.1.12
- goal: q(_,_)
  step: 1
  class: engine-bug
  disagree: []
  answers: []
  undefined:
  - q(a,a)
  - q(a,b)
  - q(b,a)
  - q(b,b)
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(a,b)
      - q(b,a)
      - q(b,b)
    greedy:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(a,b)
      - q(b,a)
      - q(b,b)
    local:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(a,b)
      - q(b,a)
      - q(b,b)
    swipl:
      status: crash
      reason: 'Assertion failed: trie_ptr->magic == TRIE_MAGIC'
      version: 10.1.12
deciding_goal: 0
origin:
  seed: 1
  case: 3363
  profile: engine
  clauses: 13
  version: 0.1.0

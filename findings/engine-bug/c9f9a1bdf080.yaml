format: 1
id: c9f9a1bdf080
class: engine-bug
disagree: []
cause: 'crash: Assertion failed: wl->magic == WORKLIST_MAGIC in get_worklist'
other_causes:
- 'crash: Assertion failed: N in add_to_wl_delays'
- 'crash: Assertion failed: isTerm(*p) in pl_tbl_wkl_work6_va'
- 'any: subsumptive, undefined'
- 'any: subsumptive, recursion'
status: known
note: A bound call reads a subsumptive table that is not complete.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  :- table p/0.
  :- table q/1 as subsumptive.
  p :- q(a).
  p.
  q(_) :- p.
  ?- q(_).
reason: 'swipl crashed: Assertion failed: wl->magic == WORKLIST_MAGIC'
crash_report: |
  ERROR: src/pl-tabling.c:3371: get_worklist___LD: Assertion failed: wl->magic == WORKLIST_MAGIC
  Time: Fri Dec 25 10:27:43 2026
  Inferences: 41297
  Thread: 1 (main)
  C-stack trace labeled "assert_fail":
    [0] save_backtrace() at src/os/pl-cstack.c:332 [0x7fed5326d22c]
    [1] __assert_fail() at src/pl-assert.c:85 [0x7fed531aa558]
    [2] get_worklist___LD() at src/pl-tabling.c:3371 (discriminator 1) [0x7fed531deffb]
    [3] idg_set_current_wl___LD() at src/pl-tabling.c:6565 [0x7fed531f11a2]
    [4] unify_dependency___LD() at src/pl-tabling.c:4199 [0x7fed531e48dd]
    [5] pl_tbl_wkl_work6_va() at src/pl-tabling.c:4504 (discriminator 2) [0x7fed531e6772]
    [6] PL_next_solution_guarded___LD() at src/pl-vmi.c:4523 [0x7fed5305c36c]
    [7] PL_next_solution___LD() at src/pl-wam.c:3573 [0x7fed53044a63]
    [8] query_loop() at src/pl-pro.c:171 [0x7fed530fd34e]
    [9] prologToplevel() at src/pl-pro.c:661 [0x7fed530fe6c7]
    [10] PL_initialise() at src/pl-init.c:1681 [0x7fed5319713b]
    [11] ??? [0x55b27e2671a6]
    [12] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7fed52e4524a]
    [13] call_init() at ./csu/../csu/libc-start.c:128 [0x7fed52e45305]
    [14] ??? [0x55b27e2670a1]
  PROLOG STACK (without arguments):
    [32] system:$tbl_wkl_work/6 [PC=1 in supervisor]
    [31] $tabling:completion_step/1 [PC=14 in clause 1]
    [30] $tabling:completion_/1 [PC=92 in clause 1]
    [29] $tabling:completion/3 [PC=8 in clause 1]
    [28] $tabling:run_leader/5 [PC=109 in clause 1]
    [27] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [26] $tabling:create_table/5 [PC=160 in clause 1]
    [25] system:catch/3 [PC=2 in clause 1]
    [20] $bags:findall_loop/4 [PC=5 in clause 1]
    [19] $bags:cleanup_bag/2 [PC=4 in clause 1]
  PROLOG STACK (with arguments; may crash if data is corrupted):
       [32] '$tbl_wkl_work'(94225402803984, ret(_9894), call_continuation(['$tabling':start_subsumptive_tabling/3 at tabling.pl:429 @PC=212, ['<inactive>','<inactive>','<inactive>','<inactive>','<inactive>',ret(a),'<inactive>','<inactive>',re
       [31] completion_step(94225402803984)
       [30] completion_(94225403765632)
       [29] completion(94225403765632, _9750, _9752)
       [28] run_leader(ret(_3746), '$tabling':call(<closure>(q/1)(_3746)), fresh(94225403765632, 94225402803984), _9750, _9752)
       [27] setup_call_catcher_cleanup('$tabling':'$idg_set_current'(_9738, <trie>(0x55b28fb94610) for q(_13186)), '$tabling':run_leader(ret(_3746), '$tabling':call(<closure>(q/1)(_3746)), fresh(94225403765632, 94225402803984), _9750, _9752),
       [26] create_table(<trie>(0x55b28fb94610) for q(_13730), fresh(94225403765632, 94225402803984), ret(_3746), user:q(_3746), '$tabling':call(<closure>(q/1)(_3746)))
       [25] catch('$tabling':create_table(<trie>(0x55b28fb94610) for q(_14270), fresh(94225403765632, 94225402803984), ret(_3746), user:q(_3746), '$tabling':call(<closure>(q/1)(_3746))), deadlock, '$tabling':restart_tabling(<closure>(q/1), us
       [20] findall_loop(q(_3746), user:q(_3746), _3742, [])
       [19] cleanup_bag('$bags':findall_loop(q(_3746), user:q(_3746), _3742, []), '$bags':'$destroy_findall_bag')
results:
  post-processing:
    status: complete
    answers:
    - q(_)
  greedy:
    status: complete
    answers:
    - q(_)
  local:
    status: complete
    answers:
    - q(_)
  swipl:
    status: crash
    reason: 'Assertion failed: wl->magic == WORKLIST_MAGIC'
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 1
  profile: strategies
  clauses: 11
  version: 0.1.0

format: 1
id: cf4b90aae76c
class: engine-bug
disagree: []
cause: 'crash: Assertion failed: fc >= N in idg_changed_loop'
status: known
note: Two exceptions while incremental tables on a cycle are evaluated again.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
shown:
- build: swipl 9.0.4
  times: 4
  runs: 4
- build: swipl 10.1.12
  times: 0
  runs: 7
program: |
  :- table p/0 as incremental.
  :- table q/0 as incremental.
  :- dynamic h/1 as incremental.
  :- dynamic k/0.
  p :- p.
  p :- q.
  q :- k, throw(k).
  q :- h(_).
  h(0).
  ?- p.
  ?- assertz(h(_)).
  ?- (assertz(k), catch(p,_,fail), fail ; retract(k)).
  ?- (assertz(k), catch(p,_,fail), fail ; retract(k)).
  ?- q.
reason: 'swipl crashed: Assertion failed: fc >= 0'
crash_report: |
  [Thread 1 (main) at Sat Jan  2 06:41:22 2027] ./src/pl-tabling.c:7037: idg_changed_loop___LD: Assertion failed: fc >= 0
  C-stack trace labeled "assert_fail":
    [0] PL_scan_options() at ??:? [0x7f19ec438485]
    [1] PL_unify_mpq() at ??:? [0x7f19ec3fc57a]
    [2] PL_get_dict_key() at ??:? [0x7f19ec40e3f5]
    [3] PL_get_dict_key() at ??:? [0x7f19ec4079bc]
    [4] PL_unregister_atom() at ??:? [0x7f19ec4419dd]
    [5] PL_is_acyclic() at ??:? [0x7f19ec4759e4]
    [6] PL_is_acyclic() at ??:? [0x7f19ec47587d]
    [7] swipl(+0x10b3) [0x560f565120b3]
    [8] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7f19ec1b324a]
    [9] call_init() at ./csu/../csu/libc-start.c:128 [0x7f19ec1b3305]
    [10] swipl(+0x10f1) [0x560f565120f1]
  Prolog stack:
    [39] system:$tbl_table_complete_all/3 [PC=1 in supervisor]
    [37] $tabling:run_leader/5 [PC=24 in clause 1]
    [36] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [35] $tabling:create_table/5 [PC=36 in clause 1]
    [34] system:catch/3 [PC=2 in clause 1]
    [30] $tabling:do_reeval/3 [PC=94 in clause 1]
    [28] system:catch/3 [PC=2 in clause 1]
    [23] $bags:findall_loop/4 [PC=5 in clause 1]
    [22] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [17] tabfuzz_steps/3 [PC=13 in clause 1]
    [12] system:catch/3 [PC=2 in clause 1]
    [11] tabfuzz_solve/2 [PC=16 in clause 1]
    [10] tabfuzz_reply/1 [PC=10 in clause 1]
    [9] tabfuzz_main/0 [PC=7 in clause 1]
    [7] system:catch/3 [PC=2 in clause 1]
    [6] system:catch_with_backtrace/3 [PC=6 in clause 1]
    [5] $toplevel:run_init_goal/2 [PC=17 in clause 1]
    [2] system:catch/3 [PC=2 in clause 1]
    [1] $toplevel:$initialise/0 [PC=12 in clause 1]
    [0] system:$c_call_prolog/0 [PC=0 in top query clause]
results:
  post-processing:
    status: complete
    answers:
    - p
    - q
  greedy:
    status: complete
    answers:
    - p
    - q
  local:
    status: complete
    answers:
    - p
    - q
  swipl:
    status: crash
    reason: 'Assertion failed: fc >= 0'
    version: 9.0.4
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p
  step: 0
  class: sound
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
      status: complete
      answers:
      - p
      version: 9.0.4
- goal: q
  step: 4
  class: engine-bug
  disagree: []
  answers:
  - q
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - q
    greedy:
      status: complete
      answers:
      - q
    local:
      status: complete
      answers:
      - q
    swipl:
      status: crash
      reason: 'Assertion failed: fc >= 0'
      version: 9.0.4
deciding_goal: 1
origin:
  seed: 13
  case: 75
  profile: engine
  clauses: 15
  version: 0.1.0

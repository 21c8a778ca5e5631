format: 1
id: 5f1a94f1fe9f
class: engine-bug
disagree: []
cause: 'crash: SIGSEGV in code at 0x..abb'
other_causes:
- 'crash: lattice, no recursion, compound terms'
- 'crash: lattice, recursion, compound terms'
- 'crash: max and min, no recursion'
- 'crash: max and min, recursion'
- 'crash: max, no recursion, compound terms'
- 'crash: max, recursion, compound terms'
- 'crash: min, no recursion'
- 'crash: min, no recursion, compound terms'
- 'crash: min, recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
shown:
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  :- table p(min).
  p(f(A,[])) :- between(0,13,B), A is 0-B.
reason: 'swipl crashed: it was killed by SIGSEGV'
crash_report: |
  SWI-Prolog [thread 1 (main) at Fri Dec 25 10:27:45 2026]: received fatal signal 11 (segv)
  C-stack trace labeled "crash":
    [0] PL_scan_options() at ??:? [0x7f1023371485]
    [1] PL_scan_options() at ??:? [0x7f1023371540]
    [2] PL_scan_options() at ??:? [0x7f102337164b]
    [3] __restore_rt() at libc_sigaction.c:? [0x7f1023101050]
    [4] PL_get_dict_key() at ??:? [0x7f102333cabb]
    [5] PL_get_dict_key() at ??:? [0x7f1023345b56]
    [6] PL_get_dict_key() at ??:? [0x7f102333f7c2]
    [7] PL_thread_self() at ??:? [0x7f1023396e25]
    [8] PL_unregister_atom() at ??:? [0x7f102337a9dd]
    [9] PL_is_acyclic() at ??:? [0x7f10233ae9e4]
    [10] PL_is_acyclic() at ??:? [0x7f10233ae87d]
    [11] swipl(+0x10b3) [0x5627529ae0b3]
    [12] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7f10230ec24a]
    [13] call_init() at ./csu/../csu/libc-start.c:128 [0x7f10230ec305]
    [14] swipl(+0x10f1) [0x5627529ae0f1]
  Prolog stack:
    [27] system:$tbl_wkl_add_answer/4 [PC=1 in supervisor]
    [26] $tabling:delim/4 [PC=24 in clause 1]
    [25] $tabling:moded_activate/3 [PC=11 in clause 1]
    [24] $tabling:moded_run_leader/5 [PC=16 in clause 1]
    [23] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [22] $tabling:start_moded_tabling_2/7 [PC=90 in clause 1]
    [20] $wrap$p/1 [PC=42 in clause 1]
    [19] $bags:findall_loop/4 [PC=5 in clause 1]
    [18] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [13] tabfuzz_steps/3 [PC=13 in clause 1]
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
  Running on_halt hooks with status 139
  Killing 3607 with default signal handlers
results:
  post-processing:
    status: complete
    answers:
    - p(f(-13,[]))
  greedy:
    status: complete
    answers:
    - p(f(-13,[]))
  local:
    status: complete
    answers:
    - p(f(-13,[]))
  swipl:
    status: crash
    reason: it was killed by SIGSEGV
    version: 9.0.4
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 7672
  profile: engine
  clauses: 2
  version: 0.1.0

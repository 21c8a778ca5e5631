format: 1
id: 108928b5d861
class: engine-bug
disagree: []
cause: 'crash: Assertion failed: N in unify_key'
status: known
note: An undefined answer whose other rule is refuted.
dialect: swi
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p/0.
  :- table q/0.
  :- table r/0.
  p :- undefined.
  p :- tnot(r).
  p :- q.
  q :- p.
  q.
  q :- q, tnot(q).
  r :- tnot(r), tnot(r).
  r :- tnot(p).
  ?- r.
reason: 'swipl crashed: Assertion failed: 0'
crash_report: |
  ERROR: /tmp/engines/swipl10/src/src/pl-trie.c:2044: unify_key___LD: Assertion failed: 0
  Time: Fri Dec 25 10:29:12 2026
  Inferences: 44184
  Thread: 1 (main)
  C-stack trace labeled "assert_fail":
    [0] save_backtrace() at /tmp/engines/swipl10/src/src/os/pl-cstack.c:332 [0x7f8b5666d22c]
    [1] __assert_fail() at /tmp/engines/swipl10/src/src/pl-assert.c:85 [0x7f8b565aa558]
    [2] unify_key___LD() at /tmp/engines/swipl10/src/src/pl-trie.c:1923 [0x7f8b565c1e06]
    [3] unify_trie_term___LD() at /tmp/engines/swipl10/src/src/pl-trie.c:1070 [0x7f8b565be9e8]
    [4] tbl_unify_answer___LD() at /tmp/engines/swipl10/src/src/pl-tabling.c:4245 [0x7f8b565e4d31]
    [5] pl_tbl_wkl_work6_va() at /tmp/engines/swipl10/src/src/pl-tabling.c:4430 [0x7f8b565e62b7]
    [6] PL_next_solution_guarded___LD() at /tmp/engines/swipl10/src/src/pl-vmi.c:4523 [0x7f8b5645c36c]
    [7] PL_next_solution___LD() at /tmp/engines/swipl10/src/src/pl-wam.c:3573 [0x7f8b56444a63]
    [8] query_loop() at /tmp/engines/swipl10/src/src/pl-pro.c:171 [0x7f8b564fd34e]
    [9] prologToplevel() at /tmp/engines/swipl10/src/src/pl-pro.c:661 [0x7f8b564fe6c7]
    [10] PL_initialise() at /tmp/engines/swipl10/src/src/pl-init.c:1681 [0x7f8b5659713b]
    [11] ??? [0x5626a4bf61a6]
    [12] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7f8b5624524a]
    [13] call_init() at ./csu/../csu/libc-start.c:128 [0x7f8b56245305]
    [14] ??? [0x5626a4bf60a1]
  PROLOG STACK (without arguments):
    [34] system:$tbl_wkl_work/6 [PC=1 in supervisor]
    [33] $tabling:completion_step/1 [PC=14 in clause 1]
    [32] $tabling:completion_/1 [PC=92 in clause 1]
    [31] $tabling:completion/3 [PC=8 in clause 1]
    [30] $tabling:run_leader/5 [PC=109 in clause 1]
    [29] system:setup_call_catcher_cleanup/4 [PC=5 in clause 1]
    [28] $tabling:create_table/5 [PC=160 in clause 1]
    [27] system:catch/3 [PC=2 in clause 1]
    [23] $tabling:$wfs_call/2 [PC=17 in clause 1]
    [21] tabfuzz_truth/2 [PC=6 in clause 1]
  PROLOG STACK (with arguments; may crash if data is corrupted):
       [34] '$tbl_wkl_work'(94725005985184, _11954, _11956, _11958, _11960, _11962)
       [33] completion_step(94725005985184)
       [32] completion_(94725003651872)
       [31] completion(94725003651872, _11822, _11824)
       [30] run_leader(ret, '$tabling':call(<closure>(r/0)), fresh(94725003651872, 94725005985184), _11822, _11824)
       [29] setup_call_catcher_cleanup('$tabling':'$idg_set_current'(_11810, <trie>(0x5626e231aa50) for r), '$tabling':run_leader(ret, '$tabling':call(<closure>(r/0)), fresh(94725003651872, 94725005985184), _11822, _11824), _11826, '$tabling'
       [28] create_table(<trie>(0x5626e231aa50) for r, fresh(94725003651872, 94725005985184), ret, user:r, '$tabling':call(<closure>(r/0)))
       [27] catch('$tabling':create_table(<trie>(0x5626e231aa50) for r, fresh(94725003651872, 94725005985184), ret, user:r, '$tabling':call(<closure>(r/0))), deadlock, '$tabling':restart_tabling(<closure>(r/0), user:r, '$tabling':call(<closur
       [23] '$wfs_call'('<garbage_collected>', '<garbage_collected>')
       [21] tabfuzz_truth(r, _88)
results:
  post-processing:
    status: complete
    answers: []
    undefined:
    - r
  greedy:
    status: complete
    answers: []
    undefined:
    - r
  local:
    status: complete
    answers: []
    undefined:
    - r
  swipl:
    status: crash
    reason: 'Assertion failed: 0'
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: t1.pl
  clauses: 8
  version: 0.1.0

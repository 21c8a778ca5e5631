format: 1
id: edde3544efdf
class: engine-bug
disagree: []
cause: 'crash: Assertion failed: n->answer_count == atrie->value_count in reset_reevaluation'
status: known
note: An exception ends the second evaluation of an incremental table with a mode.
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
  :- table p(min) as incremental.
  :- dynamic h/1 as incremental.
  :- dynamic k/0.
  p(A) :- h(A).
  p(A) :- p(A), k, throw(k).
  ?- (assertz(k), catch(p(_),_,fail), fail ; retract(k)).
  ?- assertz(h(0)).
  ?- (assertz(k), catch(p(_),_,fail), fail ; retract(k)).
  ?- p(_).
reason: 'swipl crashed: Assertion failed: n->answer_count == atrie->value_count'
crash_report: "ERROR: src/pl-tabling.c:8556: reset_reevaluation: Assertion failed: n->answer_count == atrie->value_count\nTime: Sat Jan  2 06:52:11 2027\nInferences: 28255\nThread: 1 (main)\nC-stack trace labeled \"assert_fail\":\n  [0] save_backtrace() at src/os/pl-cstack.c:334 [0x7fa32c577935]\n  [1] __assert_fail() at src/pl-assert.c:85 [0x7fa32c4fb5f1]\n  [2] countingMutexUnlock() at src/pl-tabling.c:8556 [0x7fa32c51439b]\n  [3] PL_next_solution_guarded___LD() at src/pl-vmi.c:4328 [0x7fa32c44050f]\n  [4] PL_next_solution___LD() at src/pl-wam.c:3574 [0x7fa32c42c7b9]\n  [5] call_term___LD() at src/pl-wam.c:801 [0x7fa32c42cb3b]\n  [6] callCleanupHandler___LD() at src/pl-wam.c:896 [0x7fa32c431419]\n  [7] PL_next_solution___LD() at src/pl-wam.c:3574 [0x7fa32c42c7b9]\n  [8] query_loop() at src/pl-pro.c:179 [0x7fa32c492306]\n  [9] prologToplevel() at src/pl-pro.c:662 [0x7fa32c492d3d]\n  [10] ??? [0x55b7c9fe20a6]\n  [11] __libc_start_call_main() at ./csu/../sysdeps/x86/libc-start.c:74 [0x7fa32c24524a]\n  [12] call_init() at ./csu/../csu/libc-start.c:128 [0x7fa32c245305]\n  [13] ??? [0x55b7c9fe2101]\nPROLOG STACK (without arguments):\n  [37] system:$tbl_table_discard_all/1 <foreign>\n  [35] system:$c_call_prolog/0 [PC=0 in top query clause]\n  [34] system:setup_call_catcher_cleanup/4 <no clause>\n  [33] $tabling:start_moded_tabling_2/7 [PC=90 in clause 1]\n  [30] system:ignore/1 [PC=3 in clause 1]\n  [29] system:setup_call_cleanup/3 [PC=5 in clause 1]\n  [28] $tabling:reeval_node/1 [PC=58 in clause 1]\n  [27] $tabling:reeval_heads/3 [PC=14 in clause 3]\n  [26] $tabling:reeval_paths/2 [PC=11 in clause 2]\n  [25] $tabling:try_reeval/3 [PC=35 in clause 2]\nPROLOG STACK (with arguments; may crash if data is corrupted):\n     [37] '$tbl_table_discard_all'(94248866034080)\n     [35] '$c_call_prolog'\n     [34] setup_call_catcher_cleanup('$tabling':'$idg_set_current'(_5250, <trie>(0x55b806110de0)), '$tabling':moded_run_leader(user:p(_5158), ret/_5158, '$tabling':call(<closure>(p/1)(_5158)), fresh(94248866034080, 94248866152384), _5264), \n     [33] start_moded_tabling_2(<closure>(p/1), user:p(_5158), '$tabling':call(<closure>(p/1)(_5158)), _5158, <trie>(0x55b806110de0), fresh(94248866034080, 94248866152384), ret)\n     [30] ignore(user:p(_5158))\n     [29] setup_call_cleanup('$tabling':nb_setval('$tbl_reeval', true), '$tabling':ignore(user:p(_5158)), '$tabling':nb_delete('$tbl_reeval'))\n     [28] reeval_node(<trie>(0x55b806110de0))\n     [27] reeval_heads([[<trie>(0x55b806110de0)]], <trie>(0x55b806110de0), _5138)\n     [26] reeval_paths([[<trie>(0x55b806110de0)]], <trie>(0x55b806110de0))\n     [25] try_reeval(<trie>(0x55b806110de0), user:p(_4946), ret)\n"
results:
  post-processing:
    status: complete
    answers:
    - p(0)
  greedy:
    status: complete
    answers:
    - p(0)
  local:
    status: complete
    answers:
    - p(0)
  swipl:
    status: crash
    reason: 'Assertion failed: n->answer_count == atrie->value_count'
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 20270102
  case: 691
  profile: engine
  clauses: 6
  version: 0.1.0

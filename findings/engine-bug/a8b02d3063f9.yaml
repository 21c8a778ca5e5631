format: 1
id: a8b02d3063f9
class: engine-bug
disagree: []
cause: 'crash: AddressSanitizer: heap-use-after-free in idg_edge_gen'
other_causes:
- 'crash: SIGSEGV in code at 0x..1a0'
- 'crash: SIGSEGV in idg_edge_gen'
status: known
note: A monotonic table reads a dependency that has been freed.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12+asan
shown:
- build: swipl 10.1.12+asan
  times: 4
  runs: 4
- build: swipl 10.1.12
  times: 0
  runs: 7
- build: swipl 9.0.4
  times: 0
  runs: 7
program: |
  :- table p/1 as monotonic.
  :- dynamic k/0 as monotonic.
  p(a) :- k.
  p(b) :- p(A), p(A).
  h :- p(_).
  k.
  ?- p(_).
  ?- retract(k).
  ?- h.
  ?- assertz(k).
reason: 'swipl crashed: AddressSanitizer: heap-use-after-free'
crash_report: |
  ==30409==ERROR: AddressSanitizer: heap-use-after-free on address 0x604000036b14 at pc 0x7fcc03b48fed bp 0x7ffe4ad37790 sp 0x7ffe4ad37788
  READ of size 1 at 0x604000036b14 thread T0
      #0 0x7fcc03b48fec in idg_edge_gen src/pl-tabling.c:6794
      #1 0x7fcc03b4973b in pl_idg_mono_affects_eager3_va src/pl-tabling.c:6898
      #2 0x7fcc038e504b in PL_next_solution_guarded___LD src/pl-vmi.c:4523
      #3 0x7fcc038b29f4 in PL_next_solution___LD src/pl-wam.c:3573
      #4 0x7fcc03b9f3fa in PL_call_predicate src/pl-fli.c:4554
      #5 0x7fcc03b60591 in call_event_list___LD src/pl-event.c:462
      #6 0x7fcc03b6254c in predicate_update_event___LD src/pl-event.c:737
      #7 0x7fcc039ebe99 in assertDefinition___LD src/pl-proc.c:1474
      #8 0x7fcc039ec099 in assertProcedure___LD src/pl-proc.c:1496
      #9 0x7fcc039583e0 in assert_term___LD src/pl-comp.c:5030
      #10 0x7fcc039584f5 in pl_assertz11_va src/pl-comp.c:5041
      #11 0x7fcc038e2392 in PL_next_solution_guarded___LD src/pl-vmi.c:4328
      #12 0x7fcc038b29f4 in PL_next_solution___LD src/pl-wam.c:3573
      #13 0x7fcc039df22e in query_loop src/pl-pro.c:171
      #14 0x7fcc039e1600 in prologToplevel src/pl-pro.c:661
      #15 0x7fcc03acddf6 in PL_initialise src/pl-init.c:1681
      #16 0x558bb81a21e5 in main src/pl-main.c:139
      #17 0x7fcc03645249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
      #18 0x7fcc03645304 in __libc_start_main_impl ../csu/libc-start.c:360
      #19 0x558bb81a20e0 in _start (a/src/swipl+0x10e0)
  0x604000036b14 is located 4 bytes inside of 40-byte region [0x604000036b10,0x604000036b38)
  freed by thread T0 here:
      #0 0x7fcc03eb76a8 in __interceptor_free ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:52
      #1 0x7fcc03b4bc76 in free_mdep src/pl-tabling.c:7312
      #2 0x7fcc03b45133 in free_mdep_chain src/pl-tabling.c:6168
      #3 0x7fcc03b4535e in idg_free_dependent src/pl-tabling.c:6193
      #4 0x7fcc03bfc698 in clearHTable src/os/pl-table.c:618
      #5 0x7fcc03b23ebd in clearHTablePP src/os/pl-table.h:163
      #6 0x7fcc03b44f4a in idg_clean_dependent src/pl-tabling.c:6132
      #7 0x7fcc03b51dfa in prepare_reeval___LD src/pl-tabling.c:8328
      #8 0x7fcc03b52316 in pl_tbl_reeval_prepare_top2_va src/pl-tabling.c:8368
      #9 0x7fcc038e2392 in PL_next_solution_guarded___LD src/pl-vmi.c:4328
      #10 0x7fcc038b29f4 in PL_next_solution___LD src/pl-wam.c:3573
      #11 0x7fcc03b9f3fa in PL_call_predicate src/pl-fli.c:4554
      #12 0x7fcc03b60591 in call_event_list___LD src/pl-event.c:462
      #13 0x7fcc03b6254c in predicate_update_event___LD src/pl-event.c:737
      #14 0x7fcc039ebe99 in assertDefinition___LD src/pl-proc.c:1474
      #15 0x7fcc039ec099 in assertProcedure___LD src/pl-proc.c:1496
      #16 0x7fcc039583e0 in assert_term___LD src/pl-comp.c:5030
      #17 0x7fcc039584f5 in pl_assertz11_va src/pl-comp.c:5041
      #18 0x7fcc038e2392 in PL_next_solution_guarded___LD src/pl-vmi.c:4328
      #19 0x7fcc038b29f4 in PL_next_solution___LD src/pl-wam.c:3573
      #20 0x7fcc039df22e in query_loop src/pl-pro.c:171
      #21 0x7fcc039e1600 in prologToplevel src/pl-pro.c:661
      #22 0x7fcc03acddf6 in PL_initialise src/pl-init.c:1681
      #23 0x558bb81a21e5 in main src/pl-main.c:139
      #24 0x7fcc03645249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
  previously allocated by thread T0 here:
      #0 0x7fcc03eb89cf in __interceptor_malloc ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:69
      #1 0x7fcc03b4b68e in new_mdep___LD src/pl-tabling.c:7244
      #2 0x7fcc03b45abc in idg_add_child___LD src/pl-tabling.c:6306
      #3 0x7fcc03b4c941 in idg_add_monotonic_edge___LD src/pl-tabling.c:7450
      #4 0x7fcc03b4cb55 in pl_idg_add_monotonic_dep3_va src/pl-tabling.c:7472
      #5 0x7fcc038e2392 in PL_next_solution_guarded___LD src/pl-vmi.c:4328
      #6 0x7fcc038b29f4 in PL_next_solution___LD src/pl-wam.c:3573
      #7 0x7fcc039df22e in query_loop src/pl-pro.c:171
      #8 0x7fcc039e1600 in prologToplevel src/pl-pro.c:661
      #9 0x7fcc03acddf6 in PL_initialise src/pl-init.c:1681
results:
  post-processing:
    status: complete
    answers:
    - p(a)
    - p(b)
  greedy:
    status: complete
    answers:
    - p(a)
    - p(b)
  local:
    status: complete
    answers:
    - p(a)
    - p(b)
  swipl:
    status: crash
    reason: 'AddressSanitizer: heap-use-after-free'
    version: 10.1.12+asan
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(_)
  step: 0
  class: sound
  disagree: []
  answers:
  - p(a)
  - p(b)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(a)
      - p(b)
    greedy:
      status: complete
      answers:
      - p(a)
      - p(b)
    local:
      status: complete
      answers:
      - p(a)
      - p(b)
    swipl:
      status: complete
      answers:
      - p(a)
      - p(b)
      version: 10.1.12+asan
- goal: h
  step: 2
  class: engine-bug
  disagree: []
  answers: []
  undefined: []
  results:
    post-processing:
      status: complete
      answers: []
    greedy:
      status: complete
      answers: []
    local:
      status: complete
      answers: []
    swipl:
      status: crash
      reason: 'AddressSanitizer: heap-use-after-free'
      version: 10.1.12+asan
deciding_goal: 1
origin:
  seed: 13
  case: 14227
  profile: engine
  clauses: 17
  version: 0.1.0

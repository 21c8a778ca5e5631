format: 1
id: 5671d77534ad
class: engine-bug
disagree: []
cause: 'crash: AddressSanitizer: heap-use-after-free in idg_edge_gen'
status: known
note: Lazy and eager monotonic tables after a retract and an assert.
dialect: swi
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p/1 as monotonic.
  :- table q/2 as (monotonic,lazy).
  :- table r/2 as (monotonic,lazy).
  :- table s/1 as (monotonic,lazy).
  :- dynamic d/1 as monotonic.
  p(a) :- s(A), s(A).
  p(_) :- p(_), r(a,_).
  q(A,_) :- p(A).
  r(A,a) :- r(B,B), r(c,_), node(A).
  r(A,a) :- q(B,_), r(A,B).
  r(A,B) :- d(A), node(B).
  s(_).
  s(a) :- d(b), q(_,_).
  node(b).
  d(b).
  ?- s(_).
  ?- retract(d(b)).
  ?- p(_).
  ?- asserta(d(a)).
  ?- p(_).
reason: 'swipl crashed: AddressSanitizer: heap-use-after-free'
crash_report: |
  ==12143==ERROR: AddressSanitizer: heap-use-after-free on address 0x604000039054 at pc 0x7fafed548fed bp 0x7ffd7a121200 sp 0x7ffd7a1211f8
  READ of size 1 at 0x604000039054 thread T0
      #0 0x7fafed548fec in idg_edge_gen /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6794
      #1 0x7fafed5497e9 in pl_idg_mono_affects_lazy5_va /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6919
      #2 0x7fafed2e504b in PL_next_solution_guarded___LD /tmp/engines/swipl10/src_asan/src/pl-vmi.c:4523
      #3 0x7fafed2b29f4 in PL_next_solution___LD /tmp/engines/swipl10/src_asan/src/pl-wam.c:3573
      #4 0x7fafed59f3fa in PL_call_predicate /tmp/engines/swipl10/src_asan/src/pl-fli.c:4554
      #5 0x7fafed560591 in call_event_list___LD /tmp/engines/swipl10/src_asan/src/pl-event.c:462
      #6 0x7fafed56254c in predicate_update_event___LD /tmp/engines/swipl10/src_asan/src/pl-event.c:737
      #7 0x7fafed3ebe99 in assertDefinition___LD /tmp/engines/swipl10/src_asan/src/pl-proc.c:1474
      #8 0x7fafed3ec099 in assertProcedure___LD /tmp/engines/swipl10/src_asan/src/pl-proc.c:1496
      #9 0x7fafed3583e0 in assert_term___LD /tmp/engines/swipl10/src_asan/src/pl-comp.c:5030
      #10 0x7fafed358570 in pl_asserta11_va /tmp/engines/swipl10/src_asan/src/pl-comp.c:5049
      #11 0x7fafed2e2392 in PL_next_solution_guarded___LD /tmp/engines/swipl10/src_asan/src/pl-vmi.c:4328
      #12 0x7fafed2b29f4 in PL_next_solution___LD /tmp/engines/swipl10/src_asan/src/pl-wam.c:3573
      #13 0x7fafed3df22e in query_loop /tmp/engines/swipl10/src_asan/src/pl-pro.c:171
      #14 0x7fafed3e1600 in prologToplevel /tmp/engines/swipl10/src_asan/src/pl-pro.c:661
      #15 0x7fafed4cddf6 in PL_initialise /tmp/engines/swipl10/src_asan/src/pl-init.c:1681
      #16 0x564a7c3171e5 in main /tmp/engines/swipl10/src_asan/src/pl-main.c:139
      #17 0x7fafed045249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
      #18 0x7fafed045304 in __libc_start_main_impl ../csu/libc-start.c:360
      #19 0x564a7c3170e0 in _start (/tmp/engines/swipl10/asan/src/swipl+0x10e0)
  0x604000039054 is located 4 bytes inside of 40-byte region [0x604000039050,0x604000039078)
  freed by thread T0 here:
      #0 0x7fafed8b76a8 in __interceptor_free ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:52
      #1 0x7fafed54bc76 in free_mdep /tmp/engines/swipl10/src_asan/src/pl-tabling.c:7312
      #2 0x7fafed545133 in free_mdep_chain /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6168
      #3 0x7fafed54535e in idg_free_dependent /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6193
      #4 0x7fafed5fc698 in clearHTable /tmp/engines/swipl10/src_asan/src/os/pl-table.c:618
      #5 0x7fafed523ebd in clearHTablePP /tmp/engines/swipl10/src_asan/src/os/pl-table.h:163
      #6 0x7fafed544f4a in idg_clean_dependent /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6132
      #7 0x7fafed551dfa in prepare_reeval___LD /tmp/engines/swipl10/src_asan/src/pl-tabling.c:8328
      #8 0x7fafed552316 in pl_tbl_reeval_prepare_top2_va /tmp/engines/swipl10/src_asan/src/pl-tabling.c:8368
      #9 0x7fafed2e2392 in PL_next_solution_guarded___LD /tmp/engines/swipl10/src_asan/src/pl-vmi.c:4328
      #10 0x7fafed2b29f4 in PL_next_solution___LD /tmp/engines/swipl10/src_asan/src/pl-wam.c:3573
      #11 0x7fafed59f3fa in PL_call_predicate /tmp/engines/swipl10/src_asan/src/pl-fli.c:4554
      #12 0x7fafed560591 in call_event_list___LD /tmp/engines/swipl10/src_asan/src/pl-event.c:462
      #13 0x7fafed56254c in predicate_update_event___LD /tmp/engines/swipl10/src_asan/src/pl-event.c:737
      #14 0x7fafed3ebe99 in assertDefinition___LD /tmp/engines/swipl10/src_asan/src/pl-proc.c:1474
      #15 0x7fafed3ec099 in assertProcedure___LD /tmp/engines/swipl10/src_asan/src/pl-proc.c:1496
      #16 0x7fafed3583e0 in assert_term___LD /tmp/engines/swipl10/src_asan/src/pl-comp.c:5030
      #17 0x7fafed358570 in pl_asserta11_va /tmp/engines/swipl10/src_asan/src/pl-comp.c:5049
      #18 0x7fafed2e2392 in PL_next_solution_guarded___LD /tmp/engines/swipl10/src_asan/src/pl-vmi.c:4328
      #19 0x7fafed2b29f4 in PL_next_solution___LD /tmp/engines/swipl10/src_asan/src/pl-wam.c:3573
      #20 0x7fafed3df22e in query_loop /tmp/engines/swipl10/src_asan/src/pl-pro.c:171
      #21 0x7fafed3e1600 in prologToplevel /tmp/engines/swipl10/src_asan/src/pl-pro.c:661
      #22 0x7fafed4cddf6 in PL_initialise /tmp/engines/swipl10/src_asan/src/pl-init.c:1681
      #23 0x564a7c3171e5 in main /tmp/engines/swipl10/src_asan/src/pl-main.c:139
      #24 0x7fafed045249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
  previously allocated by thread T0 here:
      #0 0x7fafed8b89cf in __interceptor_malloc ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:69
      #1 0x7fafed54b68e in new_mdep___LD /tmp/engines/swipl10/src_asan/src/pl-tabling.c:7244
      #2 0x7fafed545abc in idg_add_child___LD /tmp/engines/swipl10/src_asan/src/pl-tabling.c:6306
      #3 0x7fafed54c941 in idg_add_monotonic_edge___LD /tmp/engines/swipl10/src_asan/src/pl-tabling.c:7450
      #4 0x7fafed54cb55 in pl_idg_add_monotonic_dep3_va /tmp/engines/swipl10/src_asan/src/pl-tabling.c:7472
      #5 0x7fafed2e2392 in PL_next_solution_guarded___LD /tmp/engines/swipl10/src_asan/src/pl-vmi.c:4328
      #6 0x7fafed2b29f4 in PL_next_solution___LD /tmp/engines/swipl10/src_asan/src/pl-wam.c:3573
      #7 0x7fafed3df22e in query_loop /tmp/engines/swipl10/src_asan/src/pl-pro.c:171
      #8 0x7fafed3e1600 in prologToplevel /tmp/engines/swipl10/src_asan/src/pl-pro.c:661
      #9 0x7fafed4cddf6 in PL_initialise /tmp/engines/swipl10/src_asan/src/pl-init.c:1681
results:
  post-processing:
    status: complete
    answers:
    - p(_)
    - p(a)
    - s(_)
    - s(a)
  greedy:
    status: complete
    answers:
    - p(_)
    - p(a)
    - s(_)
    - s(a)
  local:
    status: complete
    answers:
    - p(_)
    - p(a)
    - s(_)
    - s(a)
  swipl:
    status: crash
    reason: 'AddressSanitizer: heap-use-after-free'
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: s(_)
  step: 0
  class: sound
  disagree: []
  answers:
  - s(_)
  - s(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - s(_)
      - s(a)
    greedy:
      status: complete
      answers:
      - s(_)
      - s(a)
    local:
      status: complete
      answers:
      - s(_)
      - s(a)
    swipl:
      status: complete
      answers:
      - s(_)
      - s(a)
      version: 10.1.12
- goal: p(_)
  step: 2
  class: sound
  disagree: []
  answers:
  - p(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(a)
    greedy:
      status: complete
      answers:
      - p(a)
    local:
      status: complete
      answers:
      - p(a)
    swipl:
      status: complete
      answers:
      - p(a)
      version: 10.1.12
- goal: p(_)
  step: 4
  class: engine-bug
  disagree: []
  answers:
  - p(_)
  - p(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(_)
      - p(a)
    greedy:
      status: complete
      answers:
      - p(_)
      - p(a)
    local:
      status: complete
      answers:
      - p(_)
      - p(a)
    swipl:
      status: crash
      reason: 'AddressSanitizer: heap-use-after-free'
      version: 10.1.12
deciding_goal: 2
origin:
  file: u2.pl
  clauses: 10
  version: 0.1.0

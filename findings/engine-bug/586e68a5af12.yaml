format: 1
id: 586e68a5af12
class: engine-bug
disagree: []
cause: 'crash: AddressSanitizer: heap-use-after-free in prune_answer_cluster'
status: known
note: Freed memory under the mode last.
dialect: swi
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
  :- table p(last).
  p(A) :- p(B), A is B+1, A =< 13.
  p(A) :- member(A,[1,0]).
reason: 'swipl crashed: AddressSanitizer: heap-use-after-free'
crash_report: |
  ==9449==ERROR: AddressSanitizer: heap-use-after-free on address 0x6040000482d0 at pc 0x7fca3bd32577 bp 0x7ffeec9f27d0 sp 0x7ffeec9f27c8
  READ of size 8 at 0x6040000482d0 thread T0
      #0 0x7fca3bd32576 in prune_answer_cluster src_asan/src/pl-tabling.c:2762
      #1 0x7fca3bd34182 in prune_answers_worklist src_asan/src/pl-tabling.c:3038
      #2 0x7fca3bd38ada in update_subsuming_answers___LD src_asan/src/pl-tabling.c:3912
      #3 0x7fca3bd39127 in wkl_mode_add_answer___LD src_asan/src/pl-tabling.c:3961
      #4 0x7fca3bd36b83 in pl_tbl_wkl_add_answer4_va src_asan/src/pl-tabling.c:3594
      #5 0x7fca3bae2392 in PL_next_solution_guarded___LD src_asan/src/pl-vmi.c:4328
      #6 0x7fca3bab29f4 in PL_next_solution___LD src_asan/src/pl-wam.c:3573
      #7 0x7fca3bbdf22e in query_loop src_asan/src/pl-pro.c:171
      #8 0x7fca3bbe1600 in prologToplevel src_asan/src/pl-pro.c:661
      #9 0x7fca3bccddf6 in PL_initialise src_asan/src/pl-init.c:1681
      #10 0x55c46c2371e5 in main src_asan/src/pl-main.c:139
      #11 0x7fca3b845249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
      #12 0x7fca3b845304 in __libc_start_main_impl ../csu/libc-start.c:360
      #13 0x55c46c2370e0 in _start (asan/src/swipl+0x10e0)
  0x6040000482d0 is located 0 bytes inside of 48-byte region [0x6040000482d0,0x604000048300)
  freed by thread T0 here:
      #0 0x7fca3c0b76a8 in __interceptor_free ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:52
      #1 0x7fca3bd5a99f in free_to_pool src_asan/src/pl-allocpool.c:85
      #2 0x7fca3bd0e50d in clear_node src_asan/src/pl-trie.c:357
      #3 0x7fca3bd0e87d in destroy_node src_asan/src/pl-trie.c:394
      #4 0x7fca3bd0eb90 in prune_node src_asan/src/pl-trie.c:435
      #5 0x7fca3bd325ec in prune_answer_cluster src_asan/src/pl-tabling.c:2765
      #6 0x7fca3bd34182 in prune_answers_worklist src_asan/src/pl-tabling.c:3038
      #7 0x7fca3bd38ada in update_subsuming_answers___LD src_asan/src/pl-tabling.c:3912
      #8 0x7fca3bd39127 in wkl_mode_add_answer___LD src_asan/src/pl-tabling.c:3961
      #9 0x7fca3bd36b83 in pl_tbl_wkl_add_answer4_va src_asan/src/pl-tabling.c:3594
      #10 0x7fca3bae2392 in PL_next_solution_guarded___LD src_asan/src/pl-vmi.c:4328
      #11 0x7fca3bab29f4 in PL_next_solution___LD src_asan/src/pl-wam.c:3573
      #12 0x7fca3bbdf22e in query_loop src_asan/src/pl-pro.c:171
      #13 0x7fca3bbe1600 in prologToplevel src_asan/src/pl-pro.c:661
      #14 0x7fca3bccddf6 in PL_initialise src_asan/src/pl-init.c:1681
      #15 0x55c46c2371e5 in main src_asan/src/pl-main.c:139
      #16 0x7fca3b845249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
  previously allocated by thread T0 here:
      #0 0x7fca3c0b89cf in __interceptor_malloc ../../../../src/libsanitizer/asan/asan_malloc_linux.cpp:69
      #1 0x7fca3bd5a958 in alloc_from_pool src_asan/src/pl-allocpool.c:76
      #2 0x7fca3bd0e21a in new_trie_node src_asan/src/pl-trie.c:330
      #3 0x7fca3bd0fa43 in insert_child___LD src_asan/src/pl-trie.c:581
      #4 0x7fca3bd1026a in follow_node___LD src_asan/src/pl-trie.c:669
      #5 0x7fca3bd1131f in trie_lookup_abstract___LD src_asan/src/pl-trie.c:908
      #6 0x7fca3bd2466a in trie_lookup___LD src_asan/src/pl-trie.h:233
      #7 0x7fca3bd37906 in add_subsuming_answer___LD src_asan/src/pl-tabling.c:3763
      #8 0x7fca3bd391c4 in wkl_mode_add_answer___LD src_asan/src/pl-tabling.c:3971
      #9 0x7fca3bd36b83 in pl_tbl_wkl_add_answer4_va src_asan/src/pl-tabling.c:3594
      #10 0x7fca3bae2392 in PL_next_solution_guarded___LD src_asan/src/pl-vmi.c:4328
      #11 0x7fca3bab29f4 in PL_next_solution___LD src_asan/src/pl-wam.c:3573
      #12 0x7fca3bbdf22e in query_loop src_asan/src/pl-pro.c:171
      #13 0x7fca3bbe1600 in prologToplevel src_asan/src/pl-pro.c:661
      #14 0x7fca3bccddf6 in PL_initialise src_asan/src/pl-init.c:1681
      #15 0x55c46c2371e5 in main src_asan/src/pl-main.c:139
      #16 0x7fca3b845249 in __libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58
  SUMMARY: AddressSanitizer: heap-use-after-free src_asan/src/pl-tabling.c:2762 in prune_answer_cluster
  Shadow bytes around the buggy address:
    0x0c0880001000: fa fa fd fd fd fd fd fa fa fa fd fd fd fd fd fa
    0x0c0880001010: fa fa fd fd fd fd fd fa fa fa fd fd fd fd fd fa
    0x0c0880001020: fa fa fd fd fd fd fd fa fa fa fd fd fd fd fd fa
    0x0c0880001030: fa fa fd fd fd fd fd fa fa fa fd fd fd fd fd fa
    0x0c0880001040: fa fa 00 00 00 00 00 00 fa fa fd fd fd fd fd fa
results:
  post-processing:
    status: complete
    answers:
    - p(13)
  greedy:
    status: complete
    answers:
    - p(0)
  local:
    status: complete
    answers:
    - p(13)
  swipl:
    status: crash
    reason: 'AddressSanitizer: heap-use-after-free'
    version: 10.1.12+asan
condition:
  verdict: holds
per_call:
  verdict: holds
origin:
  file: uaf.pl
  clauses: 2
  version: 0.1.0

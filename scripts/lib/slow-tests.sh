# shellcheck shell=bash disable=SC2034 # scripts/test reads these
# The unit tests that take half a second or more in an optimised build, each by a part of its name.
# `scripts/test quick` leaves out both lists.

# `scripts/test` gives these a quarter of their cases, with which they must reach a quarter of each floor.
SAMPLED_TESTS=(
  a_fix_takes_its_finding_away
  a_proof_of_machines_holds_with_more_room
  every_overtaking_has_a_run
  every_run_replays
  every_text_that_cannot_be_implemented_has_a_run
  every_verdict_and_every_expected_send
  every_verdict_on_sender_driven_and_finite_texts
  every_verdict_on_twins
  no_edit_of_a_good_text_makes_anything_panic
  projections_opened_as_text_are_the_same_automata
  the_reduced_search_has_every_verdict_of_the_plain_one
)

# It runs these whole: a sample would miss a rare case, or save little.
SLOW_TESTS=(
  a_check_for_the_verdict_alone_has_the_findings
  a_comment_is_unused_for_every_command_or_for_none
  a_deadlock_outlives_another_group
  a_fix_keeps_every_way_and_who_decides
  a_lead_that_would_take_longer
  a_log_that_can_be_read_in_many_ways
  a_long_lead_is_decided
  a_long_sequence_is_not_deep
  a_message_is_one_whole_sentence
  a_prediction_is_asked_about_the_product
  a_protocol_that_is_too_large_to_mend
  a_session_gets_the_best_verdict
  a_text_and_its_automata_agree
  an_if_agrees_with_plain_counters
  brackets_may_be_256_deep
  each_reason_for_a_tau_is_true
  each_trace_and_guess_is_true
  every_counterexample_replays_to_a_stuck_configuration
  every_single_edit_of_a_right_pick_fails
  every_verdict_on_crowded_threads
  every_verdict_on_threads_and_loops
  export_then_import_keeps_the_merged_projections
  folding_and_forgetting_change_nothing
  for_a_thousand_seeds_our_answer_solves
  generated_edits_get_the_answer
  holds_on_every_small_choreography
  holds_on_random_choreographies
  in_any_shape_nothing_touches
  no_hand_written_automata_make_anything_panic
  no_label_touches_another_or_a_state
  no_run_of_a_realisable_text_breaks
  no_soup_of_tokens_makes_anything_panic
  pairs_that_are_decided_apart
  renaming_and_reordering_change_no_verdict
  the_page_and_the_marks_agree_from_any_state
  the_reduced_search_agrees_with_the_plain_one
  the_shortcuts_agree_with_the_search_of_the_definition
  the_steps_of_a_stubborn_set_commute
  the_verdict_and_refinement_agree
  the_verdict_on_machines_is_that_of_the_plain_search
  the_verdict_on_merged_projections_is_that_of_the_plain_search
  threads_groups_and_stubborn_sets_keep_the_verdict
  under_the_papers_rule_fixes_and_options
  what_a_finding_asserts_is_true
  what_must_come_agrees_with_a_search
  where_only_waiting_is_shown
  with_too_many_labels_to_reduce_the_verdict_is_the_same
)

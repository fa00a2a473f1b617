"""The check on the prose's numbers fails when a sentence states the wrong result."""

from prose_numbers import untraced

RECORDS = {"sample_size": {"total": 128, "per_arm": [64, 64]}, "stated": {"power": 0.801, "type_i_error": 0.025}}


def test_a_number_must_be_the_result_that_its_words_name():
    assert untraced("The trial will randomize 128 participants, 64 to each arm. This gives 80.1% power.", RECORDS) == []
    assert (
        len(untraced("The trial will randomize 64 participants, 128 to each arm. This gives 2.5% power.", RECORDS)) == 3
    )


def test_a_number_must_be_that_of_the_arm_that_is_named():
    records = {"spec": {"arms": [{"proportion": 0.3}, {"proportion": 0.5}]}}
    assert untraced("It is 30% on Old and 50% on New.", records, ["Old", "New"]) == []
    assert len(untraced("It is 50% on Old and 30% on New.", records, ["Old", "New"])) == 2


def test_a_number_whose_words_name_nothing_is_reported():
    assert untraced("There are 128 reasons.", RECORDS) == ["128 in “There are @ reasons” is not known"]

"""A few questions on the main path, with new numbers."""

from fairclust.ui.lessons.lesson import Question

SLUG = "self-test"
TITLE = "Test yourself"
QUESTIONS = [
    Question(
        "60 people share 4 centers. How many does it take to block, at α = 1?",
        ["4", "15", "30"],
        "15",
        "It takes n/k, and 60 ÷ 4 = 15.",
    ),
    Question(
        "It takes three people to block. At a new site two would each save 3 km, and the third would go 5 km farther. "
        "Do they block, at β = 1?",
        ["Yes", "No"],
        "Yes",
        "Only their total counts, and it falls by 3 + 3 − 5 = 1 km.",
    ),
    Question(
        "A group that is large enough could cut its total from 12 km to 8 km. Does it block at β = 2?",
        ["Yes", "No"],
        "No",
        "It gains a factor of 12 ÷ 8 = 1.5, and would need more than 2.",
    ),
    Question(
        "Here n/k is 10, and the largest group that would gain has 14 people. From which of these α on is the plan in "
        "the core, at β = 1?",
        ["1.2", "1.4", "1.5"],
        "1.5",
        "At α = 1.4 those 14 still fill the seats. Any α above that asks for 15 or more.",
    ),
    Question(
        "A plan is blocked. Must there be another plan that no group blocks?",
        ["Yes", "No"],
        "No",
        "The core can be empty, as with four people one step apart and two centers.",
    ),
]

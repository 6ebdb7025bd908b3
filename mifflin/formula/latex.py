"""The LaTeX commands that a formula may hold. Any other is refused, and never becomes a name."""

import re
from itertools import accumulate

from mifflin.formula.vocabulary import FUNCTIONS, GREEK_LETTERS, FormulaError

SIZES = [size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")]
# The plain spelling of each command.
COMMANDS = (
    dict.fromkeys([*SIZES, "left", "right", "displaystyle", "textstyle", *",;:! ()[]"], " ")
    | dict.fromkeys(["cdot", "times", "ast"], "*")
    | dict.fromkeys(["vert", "lvert", "rvert"], "|")
    | dict.fromkeys(["frac", "dfrac", "tfrac"], r"\frac")
    | dict.fromkeys(["le", "leq", "ge", "geq", "ne", "neq"], "≠")  # to be refused as inequalities
    | {"div": "/", "{": "{", "}": "}", "ell": " l"}
    | {name: f" {name}" for name in (*FUNCTIONS, *GREEK_LETTERS, *map(str.title, GREEK_LETTERS))}
    | {f"var{name}": f" {name}" for name in ("epsilon", "theta", "rho", "phi")}
)
# Pairs of a pattern and its replacement, which are applied before the commands are looked up.
REWRITES = (
    (r"\\operatorname\{([a-zA-Z]+)\}", r"\\\1 "),
    (r"\\(?:operatorname|mathrm|mathit)\{(\w+)\}(_\w+|_\{\w+\})?", r" \1\2 "),
    (r"\\sqrt\[3\]", r"\\cbrt "),
    (r"\\gamma(?= *(?:\(|\\left))", " gamma*"),  # the function is \Gamma
    # A wide space beside a sign is layout. Anywhere else it parts a formula from what follows.
    (r"(^|[-+=])(\s*\\q?quad(?![a-zA-Z]))+|(\\q?quad\s*)+(?=[-+=]|$)", r"\1 "),
)
# Patterns that are refused, each with the end of its message.
REFUSALS = {
    r"\\sqrt\[[^]]{0,9}": "has no meaning here: write a root as x^(1/n)",
    rf"\\(?!log_\{{?(2|10)(?!\d))({'|'.join(FUNCTIONS)})_": "takes no subscript here",
    r"(?<![\w^])\d+ *\\[dt]?frac\{\d+\}\{\d+\}": "is ambiguous: write + or * before the fraction",
}


def without_commands(text: str) -> str:
    """The text with each command spelt plainly, except for \\frac, which the grammar knows."""
    text = _without_outer_group(text)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    for pattern, reason in REFUSALS.items():
        if found := re.search(pattern, text):
            raise FormulaError(f"{found[0][:40]} {reason}")
    return re.sub(r"\\([a-zA-Z]+|.?)", _spelling, text)


def _without_outer_group(text: str) -> str:
    """Wikipedia puts {\\displaystyle ...} around a formula, and around its heading too."""
    group = re.fullmatch(r"(?s)\s*\{(\s*\\(?:display|text)style.*)\}\s*", text)
    if not group:
        return text
    depths = accumulate({"{": 1, "}": -1}.get(character, 0) for character in group[1])
    return text if min(depths) < 0 else group[1]  # in {a} + {b}, the outer braces are no pair


def _spelling(command: re.Match[str]) -> str:
    """The plain spelling of one command."""
    if command[1] not in COMMANDS:
        raise FormulaError(f"the LaTeX command {command[0][:40]} has no meaning in a formula")
    # The space keeps \sin2 or \alpha2 from becoming one name.
    is_before_digit = command.string[command.end() :][:1].isdecimal()
    return COMMANDS[command[1]] + " " * is_before_digit

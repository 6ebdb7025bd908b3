"""Replaces LaTeX commands by plain text. An unknown command is refused, never read as a name."""

import re
from itertools import accumulate

from mifflin.formula.vocabulary import FUNCTIONS, GREEK_LETTERS, FormulaError

BRACKET_SIZES = [size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")]
# The plain spelling of each command.
COMMANDS = (
    dict.fromkeys([*BRACKET_SIZES, "left", "right", "displaystyle", "textstyle", *",;:! ()[]"], " ")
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
    (r"\\gamma(?= *(?:\(|\\left))", " gamma*"),  # \gamma is a variable, \Gamma the function
    # Drop \quad beside +, - or =, and at either end. Anywhere else it may separate the formula from
    # other text, so it stays, and is refused as an unknown command.
    (r"(^|[-+=])(\s*\\q?quad(?![a-zA-Z]))+|(\\q?quad\s*)+(?=[-+=]|$)", r"\1 "),
)
# Patterns that are refused, each with the end of its message.
REFUSALS = {
    r"\\sqrt\[[^]]{0,9}": "has no meaning here: write a root as x^(1/n)",
    rf"\\(?!log_\{{?(2|10)(?!\d))({'|'.join(FUNCTIONS)})_": "takes no subscript here",
    r"(?<![\w^])\d+ *\\[dt]?frac\{\d+\}\{\d+\}": "is ambiguous: write + or * before the fraction",
}


def without_commands(text: str) -> str:
    """The text with each command in its plain spelling. \\frac stays, for the grammar to parse."""
    text = _without_outer_group(text)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    for pattern, reason in REFUSALS.items():
        if found := re.search(pattern, text):
            raise FormulaError(f"{found[0][:40]} {reason}")
    return re.sub(r"\\([a-zA-Z]+|.?)", _spelling, text)


def _without_outer_group(text: str) -> str:
    """Remove the braces of {\\displaystyle ...}, which Wikipedia puts around a whole formula."""
    group = re.fullmatch(r"(?s)\s*\{(\s*\\(?:display|text)style.*)\}\s*", text)
    if not group:
        return text
    depths = accumulate({"{": 1, "}": -1}.get(character, 0) for character in group[1])
    outer_braces_match = min(depths) >= 0  # they do not in {a} + {b}
    return group[1] if outer_braces_match else text


def _spelling(command: re.Match[str]) -> str:
    """The plain spelling of one command."""
    if command[1] not in COMMANDS:
        raise FormulaError(f"the LaTeX command {command[0][:40]} has no meaning in a formula")
    # The space keeps \sin2 or \alpha2 from becoming one name.
    is_before_digit = command.string[command.end() :][:1].isdecimal()
    return COMMANDS[command[1]] + (" " if is_before_digit else "")

"""The symbol under which a reader sees each unknown of a theorem."""

import re

# An unknown is named after its place in a record, as in "state.base.x". Its symbol is that of the
# first of these patterns that matches the end of its name. "result 1" is item 1 of a returned
# tuple.
SYMBOLS = {
    r"sequence_point": "step 8",
    r"sequence_point\.x": "xᵏ′",
    r"sequence_point\.fun": "f(xᵏ′)",
    r"sequence_point\.step": "sₖ′",
    r"sequence_point\.k": "k′",
    r"sequence\.x": "xᵏ",
    r"sequence\.fun": "f(xᵏ)",
    r"sequence\.step": "sₖ",
    r"sequence\.k": "k",
    r"base\.x": "x",
    r"base\.fun": "f(x)",
    r"(before|state)\.step": "s",
    r"(explored|move_point)\.x": "xₘ",
    r"(explored|move_point)\.fun": "f(xₘ)",
    r"best_axis_point\.fun": "f(xₐ)",
    r"searched|line_search\.result 0": "search point",
    r"(searched|line_search\.result 0)\.x": "(x + td)",
    r"(searched|line_search\.result 0)\.fun": "f(x + td)",
    r"(record|iterate_once\.result 1)\.x": "x′",
    r"(record|iterate_once\.result 1)\.fun": "f(x′)",
    r"(record|iterate_once\.result 1)\.step": "r",
    r"direction\.vector": "d",
    r"iterate_once\.direction": "s",
    r"(^|\.)direction": "direction",
    r"curvature_direction": "z",
    r"newton_direction": "y¹",
    r"solve_\w+": "y",
    r"build_model\.result 1": "q",
    r"here\.x": "x",
    r"here\.gradient": "∇f",
    r"iterate_once\.x": "x′",
    r"iterate_once\.gradient": "∇f′",
    r"iterate_once\.H": "H′",
    r"build_model\.result 0\.hessian": "Δ²f′",
    r"x₀": "x",
    r"gradient": "Δf",
    r"hessian": "Δ²f",
    r"sigma": "σ",
    r"alpha": "α",
    r"beta": "β",
    r"gamma": "γ",
    r"delta": "δ",
    r"rho": "ρ",
    r"computed f": "f̂",
}


def symbol(name: str) -> str:
    """The reader's symbol for the unknown of this name. By default it is the name's last part."""
    for pattern, shown in SYMBOLS.items():
        if re.search(f"({pattern})$", name):
            return shown
    return name.rpartition(".")[2]

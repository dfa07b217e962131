"""Hands programs to GLOP, PDLP and CP-SAT. Each gives None unless it has an answer to trust."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper as ortools
from scipy.sparse import csr_matrix

from rmdesk.planning.solver import meter
from rmdesk.planning.solver.program import Floats, Program, Solution

_OPTIMAL, _FEASIBLE = ortools.SolveStatus.OPTIMAL, ortools.SolveStatus.FEASIBLE


def solve(program: Program, iterations: int = 100_000) -> Solution | None:
    """The exact optimum with fractions, by simplex."""
    return _solve_linear(program, "glop", f"max_number_of_iterations:{iterations} use_preprocessing:false")


def solve_roughly(program: Program, iterations: int = 20_000) -> Solution | None:
    """An optimum that is close enough for prices, but not for a plan. It suits large programs."""
    return _solve_linear(
        program,
        "pdlp",
        f"num_threads:1 termination_criteria {{ iteration_limit:{iterations} "
        "simple_optimality_criteria { eps_optimal_relative:1e-4 eps_optimal_absolute:1e-4 } }",
    )


def solve_whole(
    program: Program, effort: float, hint: Floats | None = None, first_will_do: bool = False
) -> Solution | None:
    """The best whole numbers that CP-SAT finds within `effort`, in its own units of work."""
    model, _ = _model(program, program.most)
    for column in range(len(program.maximize)):
        model.set_var_integrality(column, True)
        if hint is not None:
            model.add_hint(column, float(hint[column]))
    solver = _run(
        model,
        "sat",
        f"num_workers:1 max_deterministic_time:{effort} "
        f"stop_after_first_solution:{str(first_will_do).lower()} "
        "cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0 catch_sigint_signal:false "
        "mip_presolve_level:0 relative_gap_limit:0.001 absolute_gap_limit:0",
    )
    return Solution(np.round(solver.variable_values())) if solver.status() in (_OPTIMAL, _FEASIBLE) else None


def _solve_linear(program: Program, name: str, parameters: str) -> Solution | None:
    model, scale = _model(program, np.where(program.bounded, program.most, np.inf))
    solver = _run(model, name, parameters)
    if solver.status() != _OPTIMAL:
        return None
    ends = np.cumsum([len(rows.at_most) for rows in program.rows])
    return Solution(solver.variable_values(), tuple(np.split(solver.dual_values() * scale, ends[:-1])))


def _run(model: Any, name: str, parameters: str) -> Any:
    solver = ortools.ModelSolverHelper(name)
    solver.set_solver_specific_parameters(parameters)
    solver.solve(model)
    return solver


def _model(program: Program, most: Floats) -> tuple[Any, float]:
    """Money is divided by a power of two, so that the solver sees the same numbers in any currency."""
    sizes = np.abs(program.maximize[program.maximize != 0])
    scale = 2.0 ** math.frexp(float(sizes.mean()))[1] if len(sizes) else 1.0
    families = program.rows
    starts = np.cumsum([0, *(len(rows.at_most) for rows in families)])
    row = np.concatenate([rows.row + start for rows, start in zip(families, starts[:-1], strict=True)])
    column = np.concatenate([rows.column for rows in families])
    amount = np.concatenate([rows.amount for rows in families])
    floors = [np.full(len(r.at_most), -np.inf) if r.at_least is None else r.at_least for r in families]
    meter.add(len(amount))
    model = ortools.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        np.zeros(len(most)),
        most,
        program.maximize / scale,
        np.concatenate(floors),
        np.concatenate([rows.at_most for rows in families]),
        csr_matrix((amount, (row, column)), shape=(starts[-1], len(most))),
    )
    model.set_maximize(True)
    return model, scale

"""Hands programs to GLOP, PDLP and CP-SAT. Each gives None unless it has an answer to trust."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import scipy
from ortools.linear_solver.python import model_builder_helper as ortools

from rmdesk.domain.arrays import Floats
from rmdesk.planning.solver import meter
from rmdesk.planning.solver.program import Program, Solution
from rmdesk.planning.solver.scaling import blur, units_to_try

_OPTIMAL, _FEASIBLE = ortools.SolveStatus.OPTIMAL, ortools.SolveStatus.FEASIBLE
_UNSURE = ortools.SolveStatus.ABNORMAL
_HASTY, _ROUGH, _FINEST = 3e-4, 1e-4, 1e-11
"""Tolerances. At 1e-3, prices come out some percent too low."""
_SPECK = 1e-7


def solve(program: Program, iterations: int = 100_000) -> Solution | None:
    """The exact optimum with fractions, by simplex.

    Very unequal amounts can leave it unsure of its answer. It then tries again, scaled in another way,
    and at last without the coefficients that are below its tolerance anyway.
    """
    for unit, scales in product(units_to_try(program.maximize), ("true", "false")):
        parameters = f"max_number_of_iterations:{iterations} use_preprocessing:false use_scaling:{scales}"
        status, solution = _solve_linear(program, unit, "glop", parameters)
        if status != _UNSURE:
            return solution
    specks = [(rows.amount != 0) & (np.abs(rows.amount) < _SPECK) for rows in program.rows]
    if not any(map(np.any, specks)):
        return None
    cleaned = (
        replace(rows, amount=rows.amount * ~speck) for rows, speck in zip(program.rows, specks, strict=True)
    )
    return solve(replace(program, rows=tuple(cleaned)), iterations)


def solve_roughly(program: Program, iterations: int = 20_000, hastily: bool = False) -> Solution | None:
    """An optimum that is close enough for prices, but not for a plan. It suits large programs.

    Where giants would blur the other orders' prices it works more finely, or leaves the program to simplex.
    It may work `hastily` where the draws of a few scenarios blur the prices more than that does.
    """
    tolerance, restarts = (_HASTY, "DISTANCE_BASED") if hastily else (_ROUGH, "HEURISTIC")
    finer, solution = tolerance / blur(program.maximize), None
    if finer >= _FINEST:
        criteria = f"eps_optimal_relative:{finer} eps_optimal_absolute:{finer}"
        limits = f"iteration_limit:{iterations} simple_optimality_criteria {{ {criteria} }}"
        unit = units_to_try(program.maximize)[-1]
        parameters = f"num_threads:1 restart_strategy:ADAPTIVE_{restarts} termination_criteria {{ {limits} }}"
        _, solution = _solve_linear(program, unit, "pdlp", parameters)
    return solution or (solve(program) if finer < tolerance else None)


def solve_whole(
    program: Program, effort: float, hint: Floats | None = None, first_will_do: bool = False
) -> Solution | None:
    """The best whole numbers that CP-SAT finds within `effort`, in its own units of work."""
    model = _model(program, program.most, units_to_try(program.maximize)[-1])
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


def _solve_linear(program: Program, unit: float, name: str, parameters: str) -> tuple[Any, Solution | None]:
    model = _model(program, np.where(program.bounded, program.most, np.inf), unit)
    solver = _run(model, name, parameters)
    if solver.status() != _OPTIMAL:
        return solver.status(), None
    ends = np.cumsum([len(rows.at_most) for rows in program.rows])
    duals = tuple(np.split(solver.dual_values() * unit, ends[:-1]))
    return _OPTIMAL, Solution(solver.variable_values(), duals)


def _run(model: Any, name: str, parameters: str) -> Any:
    solver = ortools.ModelSolverHelper(name)
    solver.set_solver_specific_parameters(parameters)
    solver.solve(model)
    return solver


def _model(program: Program, most: Floats, unit: float) -> Any:
    """Money is counted in `unit`s, so that the solver sees the same numbers in any currency."""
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
        program.maximize / unit,
        np.concatenate(floors),
        np.concatenate([rows.at_most for rows in families]),
        scipy.sparse.csr_matrix((amount, (row, column)), shape=(starts[-1], len(most))),
    )
    model.set_maximize(True)
    return model

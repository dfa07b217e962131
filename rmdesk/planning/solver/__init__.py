"""Linear and integer programs, on OR-Tools. Every limit counts work, never seconds."""

from rmdesk.planning.solver.program import Program, Rows, Solution, SolverError
from rmdesk.planning.solver.solving import solve, solve_roughly, solve_whole

__all__ = ["Program", "Rows", "Solution", "SolverError", "solve", "solve_roughly", "solve_whole"]

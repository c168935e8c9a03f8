"""Runs CP-SAT on the model of a trial."""

from collections.abc import Callable

from ortools.sat.python import cp_model

from core.solver.cp_sat.model import model_of
from core.solver.cp_sat.trial import CpTrial, Outcome, Plan


def decide(trial: CpTrial, solver: cp_model.CpSolver, found: Callable[[Plan], None]) -> Outcome:
    """Pass on each better plan. Another thread may end it early through the solver."""
    variables = model_of(trial)

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found(variables.plan(self.value))

    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = trial.threads, trial.seed
    parameters.max_deterministic_time = trial.effort
    parameters.catch_sigint_signal = False
    # A linear program pays only in a proof, where no order keeps tasks from the fastest people.
    parameters.linearization_level = int(trial.problem.is_free and trial.free is None)
    if trial.free is not None:
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
        parameters.max_presolve_iterations = 1
    status = solver.solve(variables.model, Reporter())
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(solver.solution_info())
    is_decided = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    response = solver.response_proto
    return Outcome(is_decided, response.inner_objective_lower_bound, response.deterministic_time)

"""The MILP back end: python-mip on HiGHS.

The solver is always named, because python-mip's default is CBC, which cannot share a process with OR-Tools.
"""

import ctypes
import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from functools import cache
from typing import Any

import mip
from mip import OptimizationStatus as Status
from mip import highs as binding

from paperlib.solving.budget import Budget, OutOfTime
from paperlib.solving.model import Answer, Expr, Model, Pairs

# From the HiGHS C API. python-mip binds no callbacks, and without one neither Ctrl-C nor another thread's
# proof could stop a solve.
CALLBACK = ctypes.CFUNCTYPE(
    None, ctypes.c_int, ctypes.c_char_p, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int), ctypes.c_void_p
)
MIP_INTERRUPT, STATUS_INTERRUPTED = 6, 17
GRACE = 1.5  # seconds past its budget that HiGHS may take to stop

# Sub-MIP heuristics, restarts, strong branching and cuts in the tree take most of the time on small big-M
# models, and rarely help there.
LEAN: dict[str, Any] = {"mip_pscost_minreliable": 0} | dict.fromkeys(
    (
        "mip_heuristic_run_rins",
        "mip_heuristic_run_rens",
        "mip_heuristic_run_root_reduced_cost",
        "mip_heuristic_run_feasibility_jump",
        "mip_allow_restart",
        "mip_allow_cut_separation_at_nodes",
    ),
    False,
)


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(binding.libfile)


class Highs(Model):
    def __init__(self, budget: Budget, gap: float = 0.0, **options: bool | int | float | str) -> None:
        """`gap` is the relative gap at which to stop; `options` are HiGHS's own."""
        super().__init__(budget)
        self.mip = mip.Model(solver_name=mip.HIGHS)
        self.mip.verbose, self.mip.threads = 0, 1
        self.mip.max_mip_gap, self.mip.max_mip_gap_abs = gap, 1e-7
        self.ranges: list[tuple[float, float]] = []
        self.discrete: list[mip.Var] = []
        self._caps: dict[int, tuple[Expr, mip.Var]] = {}
        self._objective: Expr = None
        self._handle = ctypes.c_void_p(int(binding.ffi.cast("uintptr_t", self.mip.solver._model)))
        self.real(0, 0)  # HiGHS refuses a model without columns
        self.configure(**options)

    def configure(self, **options: bool | int | float | str) -> None:
        kinds = {bool: "bool", int: "int", float: "double", str: "string"}
        for name, value in options.items():
            getattr(self.mip.solver, f"_set_{kinds[type(value)]}_option_value")(name, value)

    def interior_point(self, wanted: bool) -> None:
        self.mip.lp_method = mip.LP_Method.BARRIER if wanted else mip.LP_Method.AUTO

    def _variable(self, low: float, high: float, kind: str) -> mip.Var:
        variable = self.mip.add_var(lb=float(low), ub=float(high), var_type=kind)
        self.ranges.append((float(low), float(high)))
        if kind != mip.CONTINUOUS:
            self.discrete.append(variable)
        return variable

    def real(self, low: float, high: float) -> Expr:
        return self._variable(low, high, mip.CONTINUOUS)

    def integer(self, low: float, high: float) -> Expr:
        return self._variable(math.ceil(low), math.floor(high), mip.INTEGER)

    def binary(self) -> Expr:
        return self._variable(0, 1, mip.BINARY)

    def total(self, terms: Iterable[Expr]) -> Expr:
        return mip.xsum(terms)

    def _negate(self, literal: Expr) -> Expr:
        return 1 - literal

    def _add(self, constraint: Any) -> None:
        if constraint.expr:
            self.mip.add_constr(constraint)
        else:
            excess = {"<": constraint.const, ">": -constraint.const, "=": abs(constraint.const)}
            self.contradicted |= excess[constraint.sense] > 1e-9

    def _imply(self, literals: list[Expr], slack: Expr) -> None:
        """Big-M, with the least M that the variables' own ranges allow."""
        slack = mip.xsum([slack])
        least = slack.const + sum(c * self.ranges[v.idx][c < 0] for v, c in slack.expr.items())
        if least < 0:
            self._add(slack - least * (len(literals) - mip.xsum(literals)) >= 0)

    def restrict(self, variable: mip.Var, low: float, high: float) -> None:
        """Change a variable's bounds between solves."""
        self.ranges[variable.idx] = (low, high)
        self._set_bounds(variable, low, high)

    def _set_bounds(self, variable: mip.Var, low: float, high: float) -> None:
        solver = self.mip.solver
        solver._flush()
        solver._lib.Highs_changeColBounds(solver._model, variable.idx, low, high)

    def _minimize(self, objective: Expr, budget: Budget, caps: Pairs, hint: Pairs) -> Answer:
        for expr, _ in caps:
            if id(expr) not in self._caps:
                self._caps[id(expr)] = (expr, self.real(-math.inf, math.inf))
                self.add(expr - self._caps[id(expr)][1] <= 0)
        for expr, ceiling in self._caps.values():
            self._set_bounds(ceiling, -math.inf, min((cap for e, cap in caps if e is expr), default=math.inf))
        if objective is not self._objective:
            self._objective, self.mip.objective = objective, mip.minimize(mip.xsum([objective]))
        for tolerance in (1e-6, 1e-9):
            self.configure(mip_feasibility_tolerance=tolerance)
            if hint:
                self._suggest(hint)
            status = self._run(budget)
            # Every objective here is bounded below, so "unbounded or infeasible" means infeasible.
            if status in (Status.INFEASIBLE, Status.UNBOUNDED):
                return Answer(proven=True)
            if not self.discrete:
                solved = status == Status.OPTIMAL
                return _answer(True, self.mip.objective_value, self.mip.solver._x) if solved else Answer(False)
            bound = self.mip.solver.get_objective_bound()
            if status not in (Status.OPTIMAL, Status.FEASIBLE):
                return Answer(False, bound if status == Status.NO_SOLUTION_FOUND else None)
            if (values := self._clean(list(self.mip.solver._x))) is not None:
                gap = _answer(False, bound, values)[objective] - bound
                return _answer(status == Status.OPTIMAL and gap <= 1e-5 + 1e-7 * abs(bound), bound, values)
        return Answer(False, bound)

    def _clean(self, values: list[float]) -> list[float] | None:
        """Solve again with the integers fixed. A binary that is off by 1e-6 loosens its row by 1e-6 times M."""
        for variable in self.discrete:
            self._set_bounds(variable, round(values[variable.idx]), round(values[variable.idx]))
        _library().Highs_clearSolver(self._handle)
        status = self._run(Budget())
        cleaned = list(self.mip.solver._x) if status == Status.OPTIMAL else None
        for variable in self.discrete:
            self._set_bounds(variable, *self.ranges[variable.idx])
        return cleaned

    def _suggest(self, hint: Pairs) -> None:
        """A partial start, which HiGHS completes; python-mip's own would fill the gaps with zeros."""
        self.mip.solver._flush()
        columns = (ctypes.c_int * len(hint))(*(variable.idx for variable, _ in hint))
        values = (ctypes.c_double * len(hint))(*(value for _, value in hint))
        _library().Highs_setSparseSolution(self._handle, len(hint), columns, values)

    def _run(self, budget: Budget) -> Status:
        def poll(_kind: int, _message: bytes, _output: int, interrupt: Any, _data: int) -> None:
            interrupt[0] = budget.over

        library, callback = _library(), CALLBACK(poll)
        self._callback = callback  # must live as long as HiGHS may call it
        library.Highs_zeroAllClocks(self._handle)
        library.Highs_setCallback(self._handle, callback, None)
        library.Highs_startCallback(self._handle, MIP_INTERRUPT)
        self.configure(time_limit=float(max(budget.remaining, 1e-3)), mip_max_nodes=budget.iterations or 2**31 - 1)
        solver = self.mip.solver
        try:
            return _abandonable(self.mip.optimize, budget)
        except KeyError:  # python-mip has no name for the status "interrupted"
            if library.Highs_getModelStatus(self._handle) != STATUS_INTERRUPTED:
                raise
            if not solver._has_primal_solution():
                return Status.NO_SOLUTION_FOUND
            values = (ctypes.c_double * solver.num_cols())()
            library.Highs_getSolution(self._handle, values, None, None, None)
            solver._x = list(values)
            return Status.FEASIBLE


def _abandonable(solve: Callable[[], Status], budget: Budget) -> Status:
    """HiGHS can loop for ever without looking at its time limit. So it runs aside, and is left behind if it does."""
    solving: Future[Status] = Future()

    def run() -> None:
        try:
            solving.set_result(solve())
        except BaseException as error:
            solving.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    grace = None
    while not wait([solving], timeout=0.05).done:
        grace = grace or (Budget(GRACE) if budget.over else None)
        if grace and grace.over:
            raise OutOfTime
    return solving.result()


def _answer(proven: bool, bound: float, values: list[float]) -> Answer:
    def read(expr: Expr) -> float:
        if isinstance(expr, mip.Var):
            return values[expr.idx]
        return expr.const + sum(c * values[v.idx] for v, c in expr.expr.items())

    return Answer(proven, bound, read)

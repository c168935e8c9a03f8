"""Defines a forecast, which grows while it is worked out."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from core.forecast.setup import Setup

if TYPE_CHECKING:
    from core.forecast.launch.conveyor import Launch
    from core.forecast.launch.search import Sequencing
    from core.forecast.simulation.estimate import Estimate
    from core.forecast.simulation.experiments import Bottleneck, BufferPlan


@dataclass(frozen=True)
class Forecast:
    setup: Setup
    estimate: "Estimate | None" = None
    # A conveyor has this.
    sequencing: "Sequencing | None" = None
    # A line with buffers has these.
    bottleneck: "Bottleneck | None" = None
    plans: "tuple[BufferPlan, ...]" = ()

    @property
    def launch(self) -> "Launch | None":
        """The order to launch: the pattern if it is asked for and there is one."""
        if (found := self.sequencing) is None:
            return None
        return found.pattern if found.pattern and self.setup.flow.prefers_pattern else found.best

    @property
    def has_order(self) -> bool:
        """Whether the search for the launch order has ended."""
        return bool(self.sequencing and self.sequencing.is_final)

    def carried_to(self, setup: Setup) -> "Forecast | None":
        """Return the slow parts that also hold for another setup, if there are any."""

        def differs_only_in(*names: str) -> bool:
            own = {name: getattr(self.setup.flow, name) for name in names}
            return replace(setup, flow=replace(setup.flow, **own)) == self.setup

        if self.has_order and differs_only_in("variation", "prefers_pattern"):
            return Forecast(setup, sequencing=self.sequencing)
        return (
            Forecast(setup, plans=self.plans) if self.plans and differs_only_in("buffers") else None
        )

    def model_names(self, launch: "Launch") -> list[str]:
        names = self.setup.balance.line.models or ("",)
        return [names[launch.conveyor.models[model]] for model in launch.order.tolist()]

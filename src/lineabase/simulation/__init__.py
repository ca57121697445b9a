"""A seeded, simulated market, written as the extracts that real agents would send.

The simulator plays the agents: it knows what each premises meant to do, and leaves every baseline, verdict and payment
to the dbt models. For the demo it also plays the ASIC, so that there are official figures to reconcile.
"""

from lineabase.simulation.market import SimulatedMarket, simulate
from lineabase.simulation.spec import DEMO, MarketSpec

__all__ = ["DEMO", "MarketSpec", "SimulatedMarket", "simulate"]

"""A DataFrame in, a DataFrame out. It needs pandas, and asset-pricing on the PATH."""

import json
import subprocess
import tempfile
from pathlib import Path

import pandas as pd


def run(table: pd.DataFrame, *arguments: str) -> str:
    """Gives the table to the program as its standard input. Exit code 3 means that only some runs failed."""
    command = ["asset-pricing", *arguments]
    done = subprocess.run(command, input=table.to_csv(index=False), stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode not in (0, 3):
        raise subprocess.CalledProcessError(done.returncode, command)
    return done.stdout


def sweep(settings: pd.DataFrame, *options: str) -> pd.DataFrame:
    """Runs each row of settings. The answer has a row for each run and cost, with its status."""
    with tempfile.TemporaryDirectory() as folder:
        run(settings, "sweep", "--rows", "-", "--out", folder, *options)
        return pd.read_csv(Path(folder) / "summary.csv")


def cost_tax(prices: pd.DataFrame, rate: str, *options: str) -> pd.DataFrame:
    """Costs a tax on a long table of prices. The answer has a row for each stock."""
    results = json.loads(run(prices, "tax", "-", "--rate", rate, "--json", "--no-folder", *options))
    return pd.json_normalize(results["cases"][0]["stages"]["costing"]["rows"][0]["stocks"])


if __name__ == "__main__":
    markets = pd.DataFrame(
        {
            "label": ["calm", "wild"],
            "market.meanPrice": [100, 100],
            "market.meanReturn": [0.03, 0.03],
            "market.volatility": [1.0, 2.5],
            "market.shares": [1e9, 1e9],
            "market.turnover": [5e6, 2e7],
        }
    )
    print(sweep(markets, "--horizon", "60")[["label", "cost", "status", "finite-horizon.liquidityPremium"]])

    panel = pd.read_csv(Path(__file__).parent.parent / "simulated-market.csv", skiprows=1)
    print(cost_tax(panel, "0.1%", "--currency", "USD")[["name", "yearlyRevenue", "volumeChange"]].head())

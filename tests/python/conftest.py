# SPDX-License-Identifier: MIT
"""Gives each test a clean store and a time limit, and reports in TAP."""

import faulthandler
import os
import signal

import pytest

import sysprops
from support import contents, until

PATIENCE = 60
reported = []
faulthandler.enable()


@pytest.fixture(autouse=True)
def clean_store():
    faulthandler.dump_traceback_later(PATIENCE, exit=True)
    yield
    for name in sysprops.snapshot("test.", "persist.test."):
        sysprops.delete(name, sync=False)
    faulthandler.cancel_dump_traceback_later()


@pytest.fixture
def stopped_propd():
    """Stops the daemon, and gives the function that lets it go on."""
    with open("/run/propd.pid") as file:
        pid = int(file.read())
    sysprops.sync()
    os.kill(pid, signal.SIGSTOP)
    for task in os.listdir(f"/proc/{pid}/task"):
        until(lambda: ") T " in contents(f"/proc/{pid}/task/{task}/stat"))
    yield lambda: os.kill(pid, signal.SIGCONT)
    os.kill(pid, signal.SIGCONT)
    sysprops.sync()


def print_result(report):
    reported.append(report.nodeid)
    verdict = "not ok" if report.failed else "ok"
    reason = f" # SKIP {report.longrepr[2]}" if report.skipped else ""
    # The line so far has pytest's own progress.
    print(f"\n{verdict} {len(reported)} - {report.nodeid}{reason}", flush=True)
    if report.failed:
        print(*("# " + line for line in report.longreprtext.splitlines()), sep="\n", flush=True)


def pytest_collectreport(report):
    if not report.passed:
        print_result(report)


def pytest_runtest_logreport(report):
    if report.when == "call" or not report.passed:
        print_result(report)


def pytest_sessionfinish():
    print(f"\n1..{len(reported)}", flush=True)

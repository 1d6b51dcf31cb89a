#!/bin/sh
# SPDX-License-Identifier: MIT
POWER_CUTS=200 POWER_CUT_SEED=${POWER_CUT_SEED:-2} exec "$(dirname "$0")/../power_cut_test.sh"

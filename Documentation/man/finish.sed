# SPDX-License-Identifier: MIT
# Mends lowdown's roff for a terminal, which has no font for code.
s/\\fC/\\fB/g
s/\\f\[CR\]/\\fB/g
# So that an option can be searched for and pasted. The numbers of requests stay as they are.
/^\./!s/\\*-/\\-/g

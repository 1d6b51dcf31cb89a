# SPDX-License-Identifier: MIT
# Judges the TAP of test programs, each between "#: begin NAME" and "#: end STATUS SECONDS".
# Prints a line for each, with its output if it failed, and appends the counts to a file.
# Variables: stage (a prefix for names), counts (that file), verbose.

function summary(passed, failed, skipped) {
	return passed + 0 " passed, " failed + 0 " failed" (skipped ? ", " skipped " skipped" : "")
}

function trouble(status) {
	if (status == "")
		return "it never ended"
	if (status != 0 && !failed)
		return "its exit status was " status
	if (!passed && !failed && !skipped)
		return "it checked nothing"
	if (planned != passed + failed + skipped)
		return "it planned " planned " checks and made " passed + failed + skipped
	return ""
}

function judge(status, seconds,    reason) {
	reason = trouble(status)
	if (reason != "") {
		failed++
		output = output "    not ok - " reason "\n"
	}
	printf "%-4s %s/%s: %s (%d s)\n%s", failed ? "FAIL" : passed ? "ok" : "skip", stage, name,
		summary(passed, failed, skipped), seconds, failed || verbose ? output : skips
	fflush()
	print passed, failed, skipped, stage "/" name >>counts
	close(counts)
	name = ""
}

/^#: begin / {
	if (name != "")
		judge("")
	name = substr($0, 10)
	passed = failed = skipped = planned = 0
	output = skips = ""
	next
}

name == "" {
	if (NF)
		print stage ": " $0
	next
}

/^#: end / {
	judge($3, $4)
	next
}

/^1\.\.[0-9]+/ {
	planned += substr($1, 4)
}

# cmocka 1.1 writes a skip as "not ok".
/^(not )?ok( |$)/ {
	if (/^ok .*# SKIP/ || /^not ok [0-9]+ # SKIP/) {
		skipped++
		skips = skips "    " $0 "\n"
	} else if (/^ok/) {
		passed++
		if (!verbose)
			next
	} else {
		failed++
	}
}

NF && (verbose || !/^#  *(RUN|OK) /) {
	output = output "    " $0 "\n"
}

END {
	if (name != "")
		judge("")
}

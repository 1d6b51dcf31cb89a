# SPDX-License-Identifier: MIT
# Merges gcov's listings from several builds. Prints line coverage by file and by directory, and
# writes each line that never ran to the file that the variable "missed" names.

function print_row(name, run, total) {
	printf "%5.1f%% %5d of %5d  %s\n", 100 * run / total, run, total, name
}

/^ *-: *0:Source:/ {
	file = $0
	sub(/^[^:]*:[^:]*:Source:/, "", file)
	if (file ~ /^\// && match(file, /\/(kmod|include\/common)\/[^\/]*$/))
		file = substr(file, RSTART + 1)
	next
}

file ~ /^(kmod|user|tools|include\/common)\// && /^ *([0-9]+\*?|#####|=====): *[0-9]+:/ {
	split($0, field, ":")
	line = file ":" field[2] + 0
	if (!(line in text)) {
		text[line] = $0
		sub(/^[^:]*:[^:]*:[ \t]*/, "", text[line])
		file_of[line] = file
	}
	if (field[1] + 0 > 0)
		ran[line] = 1
}

END {
	sorted = "sort -t: -k1,1 -k2,2n >'" missed "'"
	printf "" | sorted
	for (line in text) {
		directory = file_of[line]
		sub(/\/.*/, "/", directory)
		lines[file_of[line]]++
		lines[directory]++
		if (line in ran) {
			lines_run[file_of[line]]++
			lines_run[directory]++
		} else {
			print line ": " text[line] | sorted
		}
	}
	close(sorted)
	for (name in lines)
		print_row(name, lines_run[name], lines[name])
}

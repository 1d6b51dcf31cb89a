// SPDX-License-Identifier: MIT
/* For each line's first field on stdin, prints the name, its label and its type, with tabs. */
#include <stdio.h>
#include <string.h>
#include <sysprops.h>

int main(void)
{
	struct sysprops_explanation about;
	char line[4096];

	while (fgets(line, sizeof(line), stdin)) {
		int error;

		line[strcspn(line, "\t\n")] = '\0';
		error = sysprops_explain(line, &about, sizeof(about));
		if (error)
			printf("%s\t%s\n", line, sysprops_strerror(error));
		else
			printf("%s\t%s\t%s\n", line, about.label, about.type);
	}
	return 0;
}

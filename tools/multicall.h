/* SPDX-License-Identifier: MIT */
/* For SMALL=1 the build gives each program's main() a name of its own. */
#ifndef SYSPROPS_TOOLS_MULTICALL_H
#define SYSPROPS_TOOLS_MULTICALL_H

int getprop_main(int argc, char **argv);
int propctl_main(int argc, char **argv);
int propd_main(int argc, char **argv);
int setprop_main(int argc, char **argv);
int watchprops_main(int argc, char **argv);

#endif /* SYSPROPS_TOOLS_MULTICALL_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* Maps the area into processes, each page only for those who may read it. */
#ifndef _SYSPROPS_MAPPING_H
#define _SYSPROPS_MAPPING_H

#include <linux/fs.h>

struct sysprops_store;

int sysprops_mapping_init(void);
void sysprops_mapping_exit(void);

/* Returns an inode whose address space can hold the mappings of one area. */
struct inode *sysprops_mapping_new_inode(void);
int sysprops_mapping_mmap(struct sysprops_store *store, struct vm_area_struct *vma);

#endif /* _SYSPROPS_MAPPING_H */

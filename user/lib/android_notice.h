/* SPDX-License-Identifier: MIT */
#ifndef SYSPROPS_ANDROID_NOTICE_H
#define SYSPROPS_ANDROID_NOTICE_H

/* Stands in for a value of 92 bytes or more. Programs compare against it, so it is Android's own. */
#define SYSPROPS_LONG_VALUE_NOTICE "Must use __system_property_read_callback() to read"

#endif /* SYSPROPS_ANDROID_NOTICE_H */

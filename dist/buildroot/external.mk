# SPDX-License-Identifier: MIT

include $(BR2_EXTERNAL_SYSPROPS_PATH)/package/sysprops/sysprops.mk

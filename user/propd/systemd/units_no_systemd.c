// SPDX-License-Identifier: MIT
#include "propd/systemd/units.h"

#include "propd/core/log.h"
#include "propd/services/control.h"

static const char *fault(void)
{
	return "propd was built with WITH_SYSTEMD=0";
}

static void refuse(const char *name, const struct order *order)
{
	log_error("%s: %s", name, fault());
	waiter_end(order->waiter, fault());
}

static struct delegate delegate = { .fault = fault, .order = refuse };

int units_start(const struct propd *propd)
{
	delegate.names = &propd->config.systemd_units;
	control_delegate(&delegate);
	if (delegate.names->count)
		log_error("systemd_units cannot work: %s", fault());
	return 0;
}

void units_report(struct buffer *report)
{
	if (delegate.names->count)
		buffer_printf(report, "systemd: %s\n", fault());
}

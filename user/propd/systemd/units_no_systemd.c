// SPDX-License-Identifier: MIT
#include "propd/systemd/units.h"

#include "propd/core/log.h"

static const struct map *units;

const char *units_fault(void)
{
	return "propd was built with WITH_SYSTEMD=0";
}

void units_start(const struct map *names)
{
	units = names;
	if (units->count)
		log_error("systemd_units cannot work: %s", units_fault());
}

bool units_has(const char *name)
{
	return map_get(units, name);
}

bool units_order(const char *name, const struct order *order)
{
	if (!units_has(name))
		return false;
	log_error("%s: %s", name, units_fault());
	waiter_end(order->waiter, units_fault());
	return true;
}

void units_report(struct buffer *report)
{
	if (units->count)
		buffer_printf(report, "systemd: %s\n", units_fault());
}

/* Wakes a runtime-suspended graphics card. amdgpu and nouveau do not wake for an I2C transfer. */
#pragma once

#include "transport/sysfs.h"

/* Start at zero. */
struct card_wake {
	char folder[512]; /* the suspended card's, in sysfs; "" if there is none */
	bool holds; /* it is kept awake */
};

/* Keeps the card of @bus awake if it is suspended. False if it stays suspended. */
bool card_wake(struct card_wake *wake, const struct bus_info *bus);

/* Undoes card_wake(). */
void card_let_sleep(struct card_wake *wake);

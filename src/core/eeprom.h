/* Single reads and page writes, with E-DDC segments, ACK polling and retries. */
#pragma once

#include "core/device.h"

#define EEPROM_SEGMENT ((size_t)256)
#define EEPROM_MAX_PAGE ((size_t)16)

/* Reads at most a block, within one segment. Only an @offset from 256 on addresses 0x30. */
enum status eeprom_read(struct device *device, size_t offset, uint8_t *data, size_t size,
			struct error *err);

/* Reads again until two reads in a row agree. @data holds the first. */
enum status eeprom_confirm(struct device *device, size_t offset, uint8_t *data, size_t size,
			   struct error *err);

/* eeprom_read(), then eeprom_confirm(). */
enum status eeprom_read_sure(struct device *device, size_t offset, uint8_t *data, size_t size,
			     struct error *err);

/*
 * Starts a write cycle within one page; the next access waits for it. Success means only that
 * the chip acknowledged, which a protected one does too.
 */
enum status eeprom_write(struct device *device, size_t offset, const uint8_t *data, size_t size,
			 struct error *err);

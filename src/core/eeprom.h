/* Single reads and page writes, in each layout, with ACK polling and retries. */
#pragma once

#include "core/device.h"

#define EEPROM_SEGMENT ((size_t)256)
#define EEPROM_HIDDEN_NACK                                                                       \
	"this adapter does not report a missing acknowledge, so an absent chip and a blank one " \
	"look alike"

/* Any transfer, once the chip's write cycle is over, with retries. 0 or a negative errno. */
int eeprom_transfer(struct device *device, const struct i2c_message *messages, size_t count);

/* Whether a read from an address that nobody can have succeeds. */
bool eeprom_hides_nack(struct device *device);

/* Whether anything acknowledges a read of one byte at @address. */
bool eeprom_answers_at(const struct device *device, uint8_t address);

/* Whether the first byte can be read without waiting. The first access may get a NACK. */
bool eeprom_answers_promptly(const struct device *device);

/* Reads at most a block, within one segment. Only an @offset from 256 on can address 0x30. */
enum status eeprom_read(struct device *device, size_t offset, uint8_t *data, size_t size,
			struct error *err);

/*
 * Reads again until two reads in a row agree. @data holds the first. Mends an end that has faded to
 * FFh.
 */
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

/*
 * A chip's width is whether it takes one address byte or two. It is found by reading alone, since
 * either mistake is harmful: a second address byte is data to a small chip, and a first data byte
 * is an address to a large one. Given one address byte, a large chip reads on from wherever its
 * pointer stands.
 */
#pragma once

#include "core/device.h"

#define WIDTH_WINDOW ((size_t)3)

/*
 * Reads the WIDTH_WINDOW bytes at @offset in overlapping pieces, and sets WIDTH_ONE if each shows
 * its part of @expected, whose first two bytes must differ.
 */
enum status width_try(struct device *device, size_t offset, const uint8_t *expected,
		      struct error *err);

/* Reads 256 bytes, and sets WIDTH_ONE if they show it. */
enum status width_glance(struct device *device, struct error *err);

/*
 * Finds the width unless it is known. @seen is the @size bytes that were read from offset 0, or
 * NULL. Where all reads the same, that takes as long as reading the largest chip. STATUS_REFUSED if
 * the chip is not as wide as the one that was named, or as an unnamed one is taken to be.
 */
enum status width_find(struct device *device, const uint8_t *seen, size_t size, struct error *err);

/* width_find() where two address bytes are expected; before any other read. */
enum status width_prepare(struct device *device, struct error *err);

/* STATUS_REFUSED, with the reason that @width is not what was expected. */
enum status width_refuse(const struct device *device, enum width width, struct error *err);

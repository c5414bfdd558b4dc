/* What the unit tests share. Each test_*.c is a program that defines add_tests(). */
#pragma once

#include "core/read.h"
#include "core/write.h"
#include "support/samples.h"
#include "target/target.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

void add_tests(TCase *tests);

/* A long loop takes every so many of its cases: $SAMPLE, or else 1. */
uint32_t sample_stride(void);

/* Each test runs in a process of its own, so these start afresh. */
extern struct target target;
extern struct error err;
extern struct write_job job;

/* Opens "sim:@spec" as @target, holding @contents unless NULL. @chip may be NULL. */
struct sim_board *open_sim(const char *spec, const char *chip, const struct edid *contents);

#define assert_status(call, expected)                                          \
	do {                                                                   \
		const enum status outcome = (call);                            \
		ck_assert_msg(outcome == (expected), "status %d: %s", outcome, \
			      outcome ? err.cause : "");                       \
	} while (0)

#define assert_says(text) ck_assert_msg(strstr(err.cause, text), "the cause is: %s", err.cause)
#define assert_holds(image) ck_assert_mem_eq(target.sim->cells, (image)->bytes, (image)->size)

#define assert_same(a, b)                                            \
	do {                                                         \
		ck_assert_uint_eq((a)->size, (b)->size);             \
		ck_assert_mem_eq((a)->bytes, (b)->bytes, (a)->size); \
	} while (0)

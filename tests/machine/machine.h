/*
 * ddctool on a made-up machine. The linker sends a few calls of the C library here, and the process
 * has the test's folder for its root, so no file of the real machine is within its reach.
 * lib.sh lays that folder out. The state of the hardware is in its folder /machine.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The names that the linker's --wrap gives to a function's stand-in, and to the function itself. */
#define WRAPS(name) __asm__("__wrap_" #name)
#define REAL(name) __asm__("__real_" #name)

#define PATH_SIZE 256

/* A path in a buffer that lasts to the end of the block. */
#define PATH(...) machine_path((char[PATH_SIZE]){ 0 }, __VA_ARGS__)
const char *machine_path(char *path, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool machine_has(const char *path);
bool machine_is_open_as(int fd, const char *path);
size_t machine_load(const char *path, void *data, size_t size);
void machine_store(const char *path, const void *data, size_t size);

/* Adds a line to /machine/log. */
void machine_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Has the kernel look at a connector, as after a real plug. */
void kernel_plug(const char *full);

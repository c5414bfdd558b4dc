strict = cc.get_supported_arguments(
	'-Wconversion', '-Wsign-conversion', '-Wshadow', '-Wstrict-prototypes',
	'-Wmissing-prototypes', '-Wold-style-definition', '-Wwrite-strings', '-Wcast-qual',
	'-Wformat=2', '-Wundef', '-Wvla', '-Wdouble-promotion', '-Wno-format-truncation',
)

sources = files(
	'base/error.c',
	'base/file.c',
	'base/text.c',
	'core/chip.c',
	'core/ddc1.c',
	'core/device.c',
	'core/eeprom.c',
	'core/lock.c',
	'core/probe.c',
	'core/read.c',
	'core/stv0502.c',
	'core/stv0502_field.c',
	'core/survey.c',
	'core/write.c',
	'core/writer.c',
	'edid/contents.c',
	'edid/descriptor.c',
	'edid/edid.c',
	'edid/format.c',
	'edid/identity.c',
	'sim/board.c',
	'sim/demo.c',
	'sim/eeprom.c',
	'sim/fault.c',
	'sim/part.c',
	'sim/settings.c',
	'sim/sim.c',
	'sim/store.c',
	'sim/stv0502.c',
	'sim/timing.c',
	'target/backup.c',
	'target/target.c',
	'transport/bitbang.c',
	'transport/clock.c',
	'transport/gpio.c',
	'transport/i2cdev.c',
	'transport/sysfs.c',
	'transport/trace.c',
)
gpiod = dependency('libgpiod', version: '>= 1.6')
sources += 'transport/gpiod@0@.c'.format(gpiod.version().version_compare('>= 2') ? 2 : 1)
libraries = [gpiod, cc.find_library('i2c', has_headers: 'i2c/smbus.h')]

library = static_library('ddctool', sources, c_args: strict, dependencies: libraries)
library_dep = declare_dependency(
	link_with: library,
	include_directories: '.',
	dependencies: libraries,
)

cli_sources = files(
	'cli/change.c',
	'cli/cmd_chips.c',
	'cli/cmd_dump_ddc1.c',
	'cli/cmd_list.c',
	'cli/cmd_lock_fuse.c',
	'cli/cmd_probe.c',
	'cli/cmd_read.c',
	'cli/cmd_stv0502.c',
	'cli/cmd_verify.c',
	'cli/cmd_write.c',
	'cli/command.c',
	'cli/connect.c',
	'cli/help.c',
	'cli/main.c',
	'cli/options.c',
	'cli/output.c',
	'cli/report.c',
	'cli/source.c',
	'cli/terminal.c',
)
jansson = dependency('jansson', version: '>= 2.11')

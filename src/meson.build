strict = cc.get_supported_arguments(
	'-Wconversion', '-Wsign-conversion', '-Wshadow', '-Wstrict-prototypes',
	'-Wmissing-prototypes', '-Wold-style-definition', '-Wwrite-strings', '-Wcast-qual',
	'-Wformat=2', '-Wundef', '-Wvla', '-Wdouble-promotion', '-Wno-format-truncation',
	'-Werror=overflow', '-Werror=constant-conversion',
)

sources = files(
	'base/error.c', 'base/file.c', 'base/log_file.c', 'base/self_check.c', 'base/sha256.c',
	'base/text.c', 'base/undo.c',
	'core/chip.c', 'core/ddc1.c', 'core/ddc1_frame.c', 'core/device.c', 'core/eeprom.c',
	'core/lock.c', 'core/power.c', 'core/probe.c', 'core/proof.c', 'core/protection.c',
	'core/read.c', 'core/refusal.c', 'core/retention.c', 'core/survey.c', 'core/undo_guard.c',
	'core/width.c', 'core/write.c', 'core/writer.c',
	'deflection/circuit.c', 'deflection/quantity.c', 'deflection/tda9102.c',
	'diagnose/changes.c', 'diagnose/evidence.c', 'diagnose/link_signal.c',
	'diagnose/offered_modes.c',
	'diagnose/gather/buses.c', 'diagnose/gather/gather.c', 'diagnose/gather/links.c',
	'diagnose/gather/recovery.c', 'diagnose/gather/watch.c',
	'diagnose/judge/causes.c', 'diagnose/judge/clock_limits.c', 'diagnose/judge/driver_model.c',
	'diagnose/judge/fix.c', 'diagnose/judge/steps.c', 'diagnose/judge/suspects.c',
	'diagnose/judge/trial.c', 'diagnose/judge/verdict.c', 'diagnose/judge/wording.c',
	'diagnose/judge/causes/chip.c', 'diagnose/judge/causes/connector.c',
	'diagnose/judge/causes/features.c', 'diagnose/judge/causes/flawed.c',
	'diagnose/judge/causes/limit.c', 'diagnose/judge/causes/link_faults.c',
	'diagnose/judge/causes/modes.c', 'diagnose/judge/causes/overrides.c',
	'diagnose/judge/causes/replace.c', 'diagnose/judge/causes/timings.c',
	'diagnose/judge/causes/vrr.c',
	'diagnose/saved/allowed.c', 'diagnose/saved/anonymous.c', 'diagnose/saved/saved.c',
	'diagnose/saved/schema.c', 'diagnose/saved/values.c',
	'edid/edid.c',
	'edid/blocks/byte_name.c', 'edid/blocks/contents.c', 'edid/blocks/cta.c',
	'edid/blocks/descriptor.c', 'edid/blocks/displayid.c', 'edid/blocks/finding.c',
	'edid/blocks/hdmi.c', 'edid/blocks/identity.c', 'edid/blocks/inspect.c',
	'edid/blocks/item.c', 'edid/blocks/reseal.c', 'edid/blocks/traits.c',
	'edid/blocks/unique.c',
	'edid/fields/build.c', 'edid/fields/catalogue.c', 'edid/fields/explain.c',
	'edid/fields/families.c', 'edid/fields/layout.c', 'edid/fields/named.c',
	'edid/fields/node.c', 'edid/fields/path.c', 'edid/fields/value.c',
	'edid/fields/base/block.c', 'edid/fields/base/descriptors.c', 'edid/fields/base/lists.c',
	'edid/fields/cta/audio.c', 'edid/fields/cta/block.c', 'edid/fields/cta/colour.c',
	'edid/fields/cta/dolby_vision.c', 'edid/fields/cta/freesync.c', 'edid/fields/cta/hdmi.c',
	'edid/fields/cta/hdmi_forum.c', 'edid/fields/cta/hdr.c', 'edid/fields/cta/microsoft.c',
	'edid/fields/cta/video.c',
	'edid/fields/displayid/block.c', 'edid/fields/displayid/interface.c',
	'edid/fields/displayid/parameters.c', 'edid/fields/displayid/product.c',
	'edid/fields/displayid/range.c', 'edid/fields/displayid/tile.c',
	'edid/fields/displayid/timings.c',
	'edid/linux/desktop.c', 'edid/linux/flaws.c', 'edid/linux/modes.c', 'edid/linux/view.c',
	'edid/modes/dmt.c', 'edid/modes/mode.c', 'edid/modes/request.c', 'edid/modes/timing.c',
	'edid/modes/vic.c',
	'edit/arguments.c', 'edit/audio.c', 'edit/capabilities.c', 'edit/codes.c', 'edit/create.c',
	'edit/editor.c', 'edit/engine.c', 'edit/extension.c', 'edit/fields.c', 'edit/fit.c',
	'edit/hdmi_link.c', 'edit/identity.c', 'edit/limits.c', 'edit/lists.c', 'edit/modes.c',
	'edit/operations.c', 'edit/outcome.c', 'edit/port.c', 'edit/sequence.c', 'edit/settle.c',
	'edit/vrr.c',
	'forms/ballot.c', 'forms/base64.c', 'forms/candidate.c', 'forms/charset.c',
	'forms/config.c', 'forms/format.c', 'forms/hexdump.c', 'forms/hexline.c', 'forms/hexrows.c',
	'forms/list.c', 'forms/literal.c', 'forms/load.c', 'forms/makers.c', 'forms/number.c',
	'forms/records.c', 'forms/rewrite.c', 'forms/skim.c', 'forms/split.c', 'forms/stream.c',
	'forms/unwrap.c', 'forms/vote.c', 'forms/windows.c', 'forms/yaml_read.c',
	'forms/yaml_write.c',
	'link/link.c', 'link/registers.c',
	'override/boot.c', 'override/initramfs.c', 'override/layout.c', 'override/loader.c',
	'override/override.c', 'override/parameter.c', 'override/program.c', 'override/record.c',
	'override/settings.c', 'override/store.c', 'override/waiter.c',
	'repair/block.c', 'repair/find.c', 'repair/guess.c', 'repair/label.c', 'repair/lend.c',
	'repair/library.c', 'repair/mend.c', 'repair/odds.c', 'repair/pack.c', 'repair/pool.c',
	'repair/timing_odds.c', 'repair/weigh.c',
	'sim/adapter.c', 'sim/board.c', 'sim/demo.c', 'sim/eeprom.c', 'sim/fault.c', 'sim/part.c',
	'sim/settings.c', 'sim/sim.c', 'sim/state.c', 'sim/store.c', 'sim/stv0502.c',
	'sim/timing.c',
	'station/allot.c', 'station/anchor.c', 'station/attempts.c', 'station/audit.c',
	'station/cables.c', 'station/floor.c', 'station/history.c', 'station/hook.c',
	'station/ledger.c', 'station/listing.c', 'station/loop.c', 'station/moment.c',
	'station/open.c', 'station/order.c', 'station/reason.c', 'station/result.c',
	'station/revisions.c', 'station/run.c', 'station/schema.c', 'station/serials.c',
	'station/stamp.c', 'station/transact.c', 'station/unit.c', 'station/withdrawn.c',
	'stv0502/bus.c', 'stv0502/field.c',
	'target/backup.c', 'target/distinct.c', 'target/mark.c', 'target/open_bus.c',
	'target/pairing.c', 'target/pairing_match.c', 'target/pairing_probe.c', 'target/refused.c',
	'target/target.c', 'target/wiring.c',
	'transport/attribute.c', 'transport/bitbang.c', 'transport/card.c', 'transport/clock.c',
	'transport/connector.c', 'transport/connector_name.c', 'transport/driver.c',
	'transport/gpio.c', 'transport/graphics.c', 'transport/hotplug.c', 'transport/i2cdev.c',
	'transport/lines.c', 'transport/log.c', 'transport/sound.c', 'transport/sysfs.c',
	'transport/trace.c', 'transport/uevent.c',
	'video/bandwidth.c', 'video/driver_rules.c',
)
portable = get_option('portable')
gpiod = dependency('libgpiod', version: portable ? '>= 2' : '>= 1.6', static: portable)
sources += 'transport/gpiod@0@.c'.format(gpiod.version().version_compare('>= 2') ? 2 : 1)
libraries = [
	gpiod,
	# With 'static: false', meson would not search the folders that the linker's options name.
	cc.find_library('i2c', has_headers: 'i2c/smbus.h', kwargs: portable ? { 'static': true } : {}),
	dependency('yaml-0.1', static: portable),
	dependency('libdrm', version: '>= 2.4.112', static: portable),
	dependency('jansson', version: '>= 2.13', static: portable),
	dependency('threads'),
	cc.find_library('m'),
]
sqlite = dependency('sqlite3', version: '>= 3.35', required: get_option('sqlite'))
libpq = dependency('libpq', required: get_option('postgresql').require(not portable))
headers = []
features = []
if portable
	sources += files('../packaging/portable/cvt.c')
	libraries += cc.find_library('sqlite3', static: true)
	features += '-DLINKS_SQLITE'
else
	# Only the databases' headers are needed here: sql.c loads their libraries on demand.
	sources += files('station/sql.c')
	libraries += [dependency('libxcvt'), cc.find_library('dl', required: false)]
endif
if sqlite.found()
	sources += files('station/sql_sqlite.c')
	headers += sqlite.partial_dependency(compile_args: true, includes: true)
	features += '-DHAVE_SQLITE'
endif
if libpq.found()
	sources += files('station/sql_postgres.c')
	headers += libpq.partial_dependency(compile_args: true, includes: true)
	features += '-DHAVE_POSTGRESQL'
endif

library = static_library('ddctool', sources,
	c_args: strict + features,
	dependencies: libraries + headers,
)
library_dep = declare_dependency(
	link_with: library,
	include_directories: '.',
	dependencies: libraries,
)

cli_sources = files(
	'cli/command.c', 'cli/complete.c', 'cli/dispatch.c', 'cli/help.c', 'cli/manual.c',
	'cli/options.c', 'cli/report.c', 'cli/terminal.c',
	'commands/audit.c', 'commands/chips.c', 'commands/convert.c', 'commands/create.c',
	'commands/diagnose.c', 'commands/diff.c', 'commands/donors.c', 'commands/dump_ddc1.c',
	'commands/edit.c', 'commands/info.c', 'commands/ledger.c', 'commands/list.c',
	'commands/lock_fuse.c', 'commands/main.c', 'commands/override_apply.c',
	'commands/override_clear.c', 'commands/override_list.c', 'commands/override_set.c',
	'commands/probe.c', 'commands/program.c', 'commands/read.c', 'commands/repair.c',
	'commands/stv0502.c', 'commands/table.c', 'commands/tda9102.c', 'commands/verify.c',
	'commands/write.c', 'commands/donors_find.c', 'commands/print/vote_report.c',
	'commands/apply/prompted_write.c', 'commands/apply/kernel.c', 'commands/apply/next_boot.c',
	'commands/apply/connector_change.c', 'commands/apply/workaround.c',
	'commands/input/connect.c', 'commands/input/donors.c', 'commands/input/edits.c',
	'commands/input/source.c',
	'commands/station/fixtures.c', 'commands/station/hooks.c',
	'commands/station/job.c', 'commands/station/preview.c', 'commands/station/templates.c', 'commands/station/operator.c',
	'commands/station/board.c', 'commands/station/picture.c', 'commands/station/tty.c',
	'commands/station/scanner.c', 'commands/station/unit_report.c',
	'commands/print/adapter.c', 'commands/print/changes.c', 'commands/print/csv.c', 'commands/print/describe.c',
	'commands/print/fields.c', 'commands/print/flaws.c', 'commands/print/linux.c', 'commands/print/output.c',
	'commands/print/repair_report.c', 'commands/print/summary.c', 'commands/print/change_list.c',
	'commands/print/topics.c',
	'commands/print/link_report.c', 'commands/print/verdict.c',
)

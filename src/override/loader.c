#include "override/loader.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CMDLINE "/etc/kernel/cmdline"
#define VENDOR_CMDLINE "/usr/lib/kernel/cmdline"
#define CMDLINE_FOLDER "/etc/cmdline.d"
/* Drop-ins are read in the order of their names, and the last argument of a name wins. */
#define DROP_IN "/zz-edid-firmware.conf"
#define IMAGE_SOURCES "{" CMDLINE "," CMDLINE_FOLDER "/*.conf," LAYOUT_DRACUT_FILES "}"
#define CONFIGURATIONS                                                                     \
	"{" LAYOUT_PI_FILES "," LAYOUT_GRUB_FILES "," LAYOUT_ENTRIES "," LAYOUT_KERNELSTUB \
	"," LAYOUT_LIMINE_FILES "," LAYOUT_SDBOOT_FILES "," IMAGE_SOURCES "}"
#define LIMINE_SETTING "^[ \t]*KERNEL_CMDLINE"
/* A sed command that drops what a boot loader adds by itself. */
#define DROP_LOADERS_OWN "s/(^| )(BOOT_IMAGE|initrd)=[^ ]*//g"

/* Adds @before, the word and @after to @step, for each of @words that starts with @prefix. */
static void add_each(char *step, const char *words, const char *prefix, const char *before,
		     const char *after)
{
	for (size_t length; *(words += strspn(words, " \n")); words += length) {
		char word[PARAMETER_SIZE];
		const size_t used = strlen(step);

		length = strcspn(words, " \n");
		snprintf(word, sizeof(word), "%.*s", (int)length, words);
		if (text_starts_with(word, prefix) && store_is_plain(word))
			snprintf(step + used, STEP_SIZE - used, "%s%s%s", before, word, after);
	}
}

static const char *grub_command(void)
{
	if (system_has("update-grub"))
		return "update-grub";
	if (system_has("grub2-mkconfig"))
		return "grub2-mkconfig -o /boot/grub2/grub.cfg";
	return "grub-mkconfig -o /boot/grub/grub.cfg";
}

static void grub_step(const char *arguments, char *step)
{
	/*
	 * The recovery entries do not use this variable, so they still boot without the override.
	 */
	snprintf(step, STEP_SIZE,
		 "echo 'GRUB_CMDLINE_LINUX_DEFAULT=\"$GRUB_CMDLINE_LINUX_DEFAULT %s\"' | sudo tee "
		 "-a /etc/default/grub && sudo %s",
		 arguments, grub_command());
}

/* grubby replaces every argument of the same name. */
static void grubby_step(const char *arguments, char *step)
{
	char line[PARAMETER_SIZE] = "", kept[STEP_SIZE] = "";

	attribute_read(line, sizeof(line) - 1, "/proc/cmdline");
	if (strstr(arguments, "video="))
		add_each(kept, line, "video=", "", " ");
	step_append(step, "sudo grubby --update-kernel=ALL --args='%s%s'", kept, arguments);
}

static bool is_folder(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISDIR(status.st_mode);
}

/* The file, or folder of drop-ins, from which entries or images get their command line. */
static void find_source(const struct layout *layout, char path[SETTING_SIZE])
{
	if (layout->builder == BUILDER_MKINITCPIO) {
		if (settings_match(LAYOUT_PRESETS,
				   "^[^#]*(_cmdline=|--cmdline[ =])[\"']?(/[^\"' )]*)", 0, path) &&
		    store_is_plain(path))
			return;
		if (settings_find(CMDLINE_FOLDER "/*.conf", NULL)) {
			snprintf(path, SETTING_SIZE, CMDLINE_FOLDER);
			return;
		}
	}
	snprintf(path, SETTING_SIZE, CMDLINE);
}

static void source_step(const struct layout *layout, const char *arguments, char *step)
{
	char path[SETTING_SIZE];

	find_source(layout, path);

	const size_t line = settings_last_line(path);

	if (is_folder(path))
		step_append(step, "echo '%s' | sudo tee -a %s" DROP_IN, arguments, path);
	else if (line)
		step_append(step, "sudo sed -i '%zus|$| %s|' %s", line, arguments, path);
	else if (!access(path, F_OK))
		step_append(step, "printf '\\n%%s\\n' '%s' | sudo tee -a %s", arguments, path);
	else /* A new file replaces what the tools fall back on, and so must start as a copy. */
		step_append(step,
			    "sudo mkdir -p /etc/kernel && printf '%%s\\n' \"$(sed -E "
			    "'/^#/d; " DROP_LOADERS_OWN "' %s) %s\" | sudo tee %s",
			    access(VENDOR_CMDLINE, F_OK) ? "/proc/cmdline" : VENDOR_CMDLINE,
			    arguments, path);
}

/* kernel-install writes an entry anew at each update, and at each rebuild on Debian. */
static bool entries_are_rewritten(const struct layout *layout)
{
	return layout->builder == BUILDER_KERNEL_INSTALL || !access(CMDLINE, F_OK) ||
	       system_has("kernel-install");
}

static void entries_step(const struct layout *layout, const char *arguments, char *step)
{
	char folder[SETTING_SIZE] = "\\$(bootctl -x)/loader/entries";

	/* Often only root can look into that partition. */
	if (settings_find(LAYOUT_ENTRIES, folder))
		*strrchr(folder, '/') = '\0';
	step_append(step, "sudo sh -c \"sed -i '/^options/s|\\$| %s|' %s/*.conf\"", arguments,
		    folder);
	if (entries_are_rewritten(layout)) {
		step_append(step, " && ");
		source_step(layout, arguments, step);
	}
}

/* dracut does not read /etc/kernel/cmdline, and finds root= by itself only without this setting. */
static void dracut_step(const char *arguments, char *step)
{
	if (settings_match(LAYOUT_DRACUT_FILES, "^[ \t]*kernel_cmdline\\+?=[\"' ]*[^\"' ]", 0,
			   NULL))
		step_append(step, "echo 'kernel_cmdline+=\" %s \"'", arguments);
	else
		step_append(step,
			    "sed -E '" DROP_LOADERS_OWN
			    "; s/[\\\"$`]/\\\\&/g; s|.*|kernel_cmdline+=\" & %s \"|' /proc/cmdline",
			    arguments);
	step_append(step, " | sudo tee -a /etc/dracut.conf.d" DROP_IN);
}

/* Without a command line of its own, Limine's tool takes /etc/kernel/cmdline's or this boot's. */
static void limine_step(const struct layout *layout, const char *arguments, char *step)
{
	if (settings_match(LAYOUT_LIMINE_FILES, LIMINE_SETTING, 0, NULL))
		step_append(step,
			    "printf '\\n%%s\\n' 'KERNEL_CMDLINE[default]+=\" %s\"' | sudo tee "
			    "-a " LAYOUT_LIMINE,
			    arguments);
	else
		source_step(layout, arguments, step);
}

/* A drop-in that sets the options would replace those of the main file. */
static void sdboot_manage_step(const char *arguments, char *step)
{
	const bool has_drop_in =
		settings_match(LAYOUT_SDBOOT ".d/*.conf", "^[ \t]*LINUX_OPTIONS", 0, NULL);

	step_append(step,
		    "printf '\\n%%s\\n' 'LINUX_OPTIONS+=\" %s\"' | sudo tee -a " LAYOUT_SDBOOT
		    "%s && sudo sdboot-manage gen",
		    arguments, has_drop_in ? ".d" DROP_IN : "");
}

static void command_for(const struct layout *layout, const char *arguments, char *step)
{
	char path[SETTING_SIZE];

	switch (layout->loader) {
	case LOADER_OSTREE:
		step_append(step, "sudo rpm-ostree kargs");
		add_each(step, arguments, "", " --append-if-missing=", "");
		break;
	case LOADER_KERNELSTUB:
		step_append(step, "sudo kernelstub --add-options '%s'", arguments);
		break;
	case LOADER_GRUBBY:
		grubby_step(arguments, step);
		break;
	case LOADER_PI:
		if (settings_find(LAYOUT_PI_FILES, path))
			step_append(step, "sudo sed -i '1s|$| %s|' %s", arguments, path);
		break;
	case LOADER_GRUB:
		grub_step(arguments, step);
		break;
	case LOADER_LIMINE:
		limine_step(layout, arguments, step);
		break;
	case LOADER_SDBOOT_MANAGE:
		sdboot_manage_step(arguments, step);
		break;
	case LOADER_ENTRIES:
		entries_step(layout, arguments, step);
		break;
	case LOADER_UNIFIED:
		if (layout->builder == BUILDER_DRACUT)
			dracut_step(arguments, step);
		else if (layout->builder != BUILDER_UNKNOWN || !access(CMDLINE, F_OK))
			source_step(layout, arguments, step);
		break;
	case LOADER_UNKNOWN:
		break;
	}
}

/* If an argument is there twice, the kernel takes the last. So ours includes the older entries. */
bool loader_step(const char *arguments, char step[STEP_SIZE])
{
	char plain[STEP_SIZE] = "";
	struct layout layout;

	layout_detect(&layout);
	step[0] = '\0';
	add_each(plain, arguments, "", " ", "");
	if (plain[0] && !strcmp(plain + 1, arguments))
		command_for(&layout, arguments, step);
	if (step[0])
		return true;
	step_append(step, "add this to the kernel's command line: %s", arguments);
	return false;
}

static bool source_has(const struct layout *layout, const char *file)
{
	char path[SETTING_SIZE], pattern[2 * SETTING_SIZE];

	if (layout->builder == BUILDER_DRACUT)
		return settings_name_firmware(LAYOUT_DRACUT_FILES, file);
	find_source(layout, path);
	snprintf(pattern, sizeof(pattern), "{%s{,/*.conf},%s}", path,
		 strcmp(path, CMDLINE_FOLDER) ? path : CMDLINE);
	return settings_name_firmware(pattern, file);
}

bool loader_keeps(const char *file)
{
	struct layout layout;

	layout_detect(&layout);
	switch (layout.loader) {
	case LOADER_KERNELSTUB:
		return settings_name_firmware(LAYOUT_KERNELSTUB, file);
	case LOADER_LIMINE:
		if (settings_match(LAYOUT_LIMINE_FILES, LIMINE_SETTING, 0, NULL))
			return settings_name_firmware(LAYOUT_LIMINE_FILES, file);
		return source_has(&layout, file);
	case LOADER_SDBOOT_MANAGE:
		return settings_name_firmware(LAYOUT_SDBOOT_FILES, file) &&
		       (settings_name_firmware(LAYOUT_ENTRIES, file) ||
			!settings_find(LAYOUT_ENTRIES, NULL));
	case LOADER_ENTRIES:
		if (layout.builder == BUILDER_KERNEL_INSTALL ||
		    !settings_find(LAYOUT_ENTRIES, NULL))
			return source_has(&layout, file);
		return settings_name_firmware(LAYOUT_ENTRIES, file);
	case LOADER_UNIFIED:
		return source_has(&layout, file) || (layout.builder == BUILDER_UNKNOWN &&
						     settings_name_firmware(layout.image, file));
	default:
		return loader_has(file);
	}
}

bool loader_has(const char *file)
{
	struct layout layout;

	layout_detect(&layout);
	return settings_name_firmware(CONFIGURATIONS, file) || source_has(&layout, file);
}

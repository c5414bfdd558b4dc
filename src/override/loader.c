#include "override/loader.h"

#include "base/text.h"
#include "override/boot.h"
#include "transport/attribute.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PI_FILES "/boot/{firmware/,}cmdline.txt"
#define ENTRIES "{/boot,/efi,/boot/efi}/loader/entries"
#define CONFIGURATIONS \
	"{" PI_FILES ",/boot/grub{,2}/{grub.cfg,grubenv}," ENTRIES "/*.conf,/etc/kernel/cmdline}"
#define LARGEST_CONFIGURATION ((size_t)1 << 20)

static bool find_first(const char *pattern, char *path, size_t size)
{
	glob_t found = { 0 };

	path[0] = '\0';
	glob(pattern, GLOB_BRACE, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc && !path[0]; i++)
		if (!access(found.gl_pathv[i], F_OK))
			snprintf(path, size, "%s", found.gl_pathv[i]);
	globfree(&found);
	return path[0];
}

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

static void grub_step(const char *arguments, char *step)
{
	/* The recovery entries leave this variable out, and so are a way back. */
	snprintf(step, STEP_SIZE,
		 "echo 'GRUB_CMDLINE_LINUX_DEFAULT=\"$GRUB_CMDLINE_LINUX_DEFAULT %s\"' | sudo tee "
		 "-a /etc/default/grub && sudo %s",
		 arguments,
		 system_has("update-grub")    ? "update-grub" :
		 system_has("grub2-mkconfig") ? "grub2-mkconfig -o /boot/grub2/grub.cfg" :
						"grub-mkconfig -o /boot/grub/grub.cfg");
}

/* Where an argument is there twice, the kernel takes the last, which has the other's entries too.
 */
bool loader_step(const char *arguments, char step[STEP_SIZE])
{
	char line[PARAMETER_SIZE] = "", path[64], plain[STEP_SIZE] = "";

	attribute_read(line, sizeof(line) - 1, "/proc/cmdline");
	snprintf(step, STEP_SIZE, "add this to the kernel's command line: %s", arguments);
	add_each(plain, arguments, "", " ", "");
	if (!plain[0] || strcmp(plain + 1, arguments) != 0)
		return false;
	if (system_has("rpm-ostree")) {
		snprintf(step, STEP_SIZE, "sudo rpm-ostree kargs");
		add_each(step, arguments, "", " --append-if-missing=", "");
	} else if (system_has("grubby")) {
		/* grubby replaces every argument of the same name. */
		plain[0] = '\0';
		add_each(plain, strstr(arguments, "video=") ? line : "", "video=", "", " ");
		snprintf(step, STEP_SIZE, "sudo grubby --update-kernel=ALL --args='%s%s'", plain,
			 arguments);
	} else if (find_first(PI_FILES, path, sizeof(path))) {
		snprintf(step, STEP_SIZE, "sudo sed -i '1s|$| %s|' %s", arguments, path);
	} else if (!access("/etc/default/grub", F_OK)) {
		grub_step(arguments, step);
	} else if (find_first(ENTRIES, path, sizeof(path))) {
		/* Entries for later kernels are made from /etc/kernel/cmdline. */
		snprintf(step, STEP_SIZE, "sudo sh -c \"sed -i '/^options/s|\\$| %s|' %s/*.conf\"",
			 arguments, path);
		if (!access("/etc/kernel/cmdline", F_OK))
			snprintf(strchr(step, '\0'), STEP_SIZE - strlen(step),
				 " && sudo sed -i '1s|$| %s|' /etc/kernel/cmdline", arguments);
	} else {
		return false;
	}
	return true;
}

bool loader_has(const char *file)
{
	char *text = malloc(LARGEST_CONFIGURATION);
	glob_t found = { 0 };
	bool has = false;

	glob(CONFIGURATIONS, GLOB_BRACE, NULL, &found);
	for (size_t i = 0; text && i < found.gl_pathc && !has; i++) {
		text[attribute_read(text, LARGEST_CONFIGURATION - 1, "%s", found.gl_pathv[i])] =
			'\0';
		has = boot_text_has(text, file);
	}
	globfree(&found);
	free(text);
	return has;
}

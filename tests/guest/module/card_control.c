/*
 * The files in /proc/ddctest, which stay open under lockdown:
 *
 * card     Write "amdgpu DP" to load a card in place of the last one, or "none". Read it for the
 *          connector's name.
 * monitor  Write an EDID to put it in a fresh 24C02, which is plugged in without an interrupt. One
 *          above 256 bytes gets an E-DDC chip. The link's registers are reset.
 * second   Write "connected" or "disconnected" to give the card a second connector. Read it for
 *          that connector's name, and the count of transfers on buses that are not for displays.
 * neighbour  The EDID of the monitor on that connector. Write less than a block to silence it.
 * event    Write an event's name to have it happen now. With a number N after it, it happens at
 *          the Nth write to the connector's status or trigger_hotplug from now on, and with 0 at
 *          the first write that turns the connector off. Read it for the count of those writes
 *          since the last event was written, and whether the event has happened.
 */
#include "sink.h"

#include <drm/drm_device.h>
#include <linux/proc_fs.h>
#include <linux/sched/signal.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

enum event {
	EVENT_NONE,
	EVENT_PROBE, /* a desktop asks for the modes */
	EVENT_PLUG,
	EVENT_UNPLUG,
	EVENT_SILENT, /* the chip stops answering, and the hotplug pin stays high */
	EVENT_NO_HOTPLUG, /* the hotplug pin goes low, and the chip still answers */
	EVENT_CORRUPT, /* a bit of the base block flips */
	EVENT_REFUSE, /* this write fails */
	EVENT_REFUSE_ALL, /* and so do all later ones */
	EVENT_MEND, /* ends the five faults above */
	EVENT_TERM, /* SIGTERM for the writer */
	EVENT_KILL,
	EVENT_KILL_ALL, /* SIGKILL for each process that started after the event was written */
};

static const char *const event_names[] = { "none",	 "probe",      "plug",	  "unplug",
					   "silent",	 "no-hotplug", "corrupt", "refuse",
					   "refuse-all", "mend",       "term",	  "kill",
					   "kill-all" };
static const char *const port_names[PORT_COUNT] = { "DP", "HDMI", "MST", "eDP" };
static const struct personality *const personalities[] = {
	&amdgpu_personality,  &i915_personality, &nvidia_personality,
	&nouveau_personality, &vc4_personality,	 &unknown_personality,
};

#define CORRUPT_BYTE 20

static struct card *card;
static struct device_attribute *core_status;
static bool plugged = true, pin_is_broken, corrupt;
static u32 refusals;
static struct {
	enum event event;
	u32 at, writes;
	u64 since;
	bool happened;
} plan;

struct card *card_loaded(void)
{
	return card;
}

bool card_is_plugged(struct card *c)
{
	return (plugged && !pin_is_broken) || c->port == PORT_EDP;
}

/* A desktop answers the interrupt's event with a probe. */
static void set_plugged(bool now, bool breaks_pin)
{
	plugged = ddctest.board.has_eeprom = now;
	pin_is_broken = breaks_pin;
	if (!card)
		return;
	if (card->model->interrupt)
		card->model->interrupt(card);
	else
		drm_kms_helper_connector_hotplug_event(&card->connector);
	card_probe(card);
}

static void set_corrupt(bool now)
{
	ddctest_cells[CORRUPT_BYTE] ^= corrupt != now;
	corrupt = now;
}

static void kill_new_processes(void)
{
	struct task_struct *task;

	rcu_read_lock();
	for_each_process(task) if (!(task->flags & PF_KTHREAD) && task->start_time > plan.since)
		send_sig(SIGKILL, task, 1);
	rcu_read_unlock();
}

static void happen(enum event event)
{
	plan.happened = true;
	switch (event) {
	case EVENT_NONE:
		break;
	case EVENT_PROBE:
		if (card)
			card_probe(card);
		break;
	case EVENT_PLUG:
	case EVENT_UNPLUG:
		set_plugged(event == EVENT_PLUG, false);
		break;
	case EVENT_NO_HOTPLUG:
		set_plugged(true, true);
		break;
	case EVENT_SILENT:
		ddctest.board.has_eeprom = false;
		break;
	case EVENT_CORRUPT:
		set_corrupt(true);
		break;
	case EVENT_REFUSE:
		refusals = 1;
		break;
	case EVENT_REFUSE_ALL:
		refusals = U32_MAX;
		break;
	case EVENT_MEND:
		if (pin_is_broken)
			set_plugged(true, false);
		ddctest.board.has_eeprom = plugged;
		refusals = 0;
		set_corrupt(false);
		break;
	case EVENT_TERM:
		send_sig(SIGTERM, current, 1);
		break;
	case EVENT_KILL:
		send_sig(SIGKILL, current, 1);
		break;
	case EVENT_KILL_ALL:
		kill_new_processes();
		break;
	}
}

static bool is_due(bool turns_off)
{
	return !plan.happened && (plan.at ? plan.writes == plan.at : turns_off);
}

/* A signal comes after its write, which it would otherwise interrupt. */
int card_before_write(bool turns_off)
{
	plan.writes++;
	if (is_due(turns_off) && plan.event < EVENT_TERM)
		happen(plan.event);
	if (!refusals)
		return 0;
	refusals--;
	return -EIO;
}

void card_after_write(bool turns_off)
{
	if (is_due(turns_off))
		happen(plan.event);
}

static ssize_t status_show(struct device *device, struct device_attribute *unused, char *text)
{
	return core_status->show(device, core_status, text);
}

static ssize_t status_store(struct device *device, struct device_attribute *unused,
			    const char *text, size_t size)
{
	const bool turns_off = sysfs_streq(text, "off");
	ssize_t ret = card_before_write(turns_off);

	if (ret)
		return ret;
	ret = core_status->store(device, core_status, text, size);
	card_after_write(turns_off);
	return ret;
}

static DEVICE_ATTR_RW(status);

/* A driver cannot fail a write to status, so our file takes its place and calls the core's. */
static int wrap_status(struct device *connector)
{
	for (struct attribute *const *a = connector->groups[0]->attrs; *a; a++)
		if (!strcmp((*a)->name, "status"))
			core_status = container_of(*a, struct device_attribute, attr);
	device_remove_file(connector, core_status);
	return device_create_file(connector, &dev_attr_status);
}

static int load(const char *name, int port)
{
	for (size_t i = 0; port >= 0 && i < ARRAY_SIZE(personalities); i++) {
		struct card *added;

		if (strcmp(name, personalities[i]->name) != 0 || !personalities[i]->ports[port])
			continue;
		added = card_add(personalities[i], port);
		if (IS_ERR(added))
			return (int)PTR_ERR(added);
		card = added;
		return wrap_status(card->connector.kdev);
	}
	return -ENOENT;
}

static int card_write(struct file *file, char *text, size_t size)
{
	char *rest = strim(text);
	const char *name = strsep(&rest, " ");

	if (card)
		card_remove(card);
	card = NULL;
	if (!strcmp(name, "none"))
		return 0;
	return rest ? load(name, match_string(port_names, PORT_COUNT, rest)) : -EINVAL;
}

static int event_write(struct file *file, char *text, size_t size)
{
	char *rest = strim(text);
	const int event = match_string(event_names, ARRAY_SIZE(event_names), strsep(&rest, " "));
	u32 at = 0;

	if (event < 0 || (rest && kstrtou32(rest, 10, &at)))
		return -EINVAL;
	plan = (typeof(plan)){ .event = event, .at = at, .since = ktime_get_ns() };
	if (!rest)
		happen(event);
	return 0;
}

static int monitor_write(struct file *file, char *bytes, size_t size)
{
	const int ret = ddctest_place(size > 2UL * EDID_LENGTH ? "eddc" : "24c02");

	if (ret || size > ddctest.board.eeprom.part.size)
		return -EINVAL;
	memcpy(ddctest_cells, bytes, size);
	sink_reset();
	plugged = true;
	pin_is_broken = corrupt = false;
	return 0;
}

static int second_write(struct file *file, char *text, size_t size)
{
	if (!card || card->neighbour.dev)
		return -EINVAL;
	return neighbour_add(card, sysfs_streq(text, "connected"));
}

static int neighbour_write(struct file *file, char *bytes, size_t size)
{
	if (size > sizeof(neighbour.cells))
		return -EINVAL;
	memset(neighbour.cells, 0xff, sizeof(neighbour.cells));
	memcpy(neighbour.cells, bytes, size);
	neighbour.answers = size >= EDID_LENGTH;
	return 0;
}

static int second_show(struct seq_file *out, void *unused)
{
	if (card && card->neighbour.dev)
		seq_printf(out, "%s %u\n", dev_name(card->neighbour.kdev),
			   neighbour.stray_transfers);
	return 0;
}

static int neighbour_show(struct seq_file *out, void *unused)
{
	return seq_write(out, neighbour.cells, sizeof(neighbour.cells));
}

static int card_show(struct seq_file *out, void *unused)
{
	seq_printf(out, "%s\n", card ? dev_name(card->connector.kdev) : "none");
	return 0;
}

static int event_show(struct seq_file *out, void *unused)
{
	seq_printf(out, "%u %d\n", plan.writes, plan.happened);
	return 0;
}

static int monitor_show(struct seq_file *out, void *unused)
{
	return seq_write(out, ddctest_cells, ddctest.board.eeprom.part.size);
}

static const struct control {
	const char *name;
	int (*show)(struct seq_file *out, void *unused);
	int (*write)(struct file *file, char *text, size_t size);
} controls[] = {
	{ "card", card_show, card_write },
	{ "event", event_show, event_write },
	{ "monitor", monitor_show, monitor_write },
	{ "second", second_show, second_write },
	{ "neighbour", neighbour_show, neighbour_write },
};

static int control_open(struct inode *inode, struct file *file)
{
	const struct control *control = pde_data(inode);

	return single_open(file, control->show, NULL);
}

static ssize_t control_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	const struct control *control = pde_data(file_inode(file));
	char *text = memdup_user_nul(from, size);
	int ret;

	if (IS_ERR(text))
		return PTR_ERR(text);
	ret = control->write(file, text, size);
	kfree(text);
	return ret ? ret : (ssize_t)size;
}

static const struct proc_ops operations = {
	.proc_open = control_open,
	.proc_read = seq_read,
	.proc_write = control_write,
	.proc_lseek = seq_lseek,
	.proc_release = single_release,
};

int ddctest_add_card_controls(void)
{
	struct proc_dir_entry *dir = proc_mkdir("ddctest", NULL);

	for (const struct control *c = controls; c < controls + ARRAY_SIZE(controls); c++)
		if (!dir || !proc_create_data(c->name, 0600, dir, &operations, (void *)c))
			return -ENOMEM;
	return 0;
}

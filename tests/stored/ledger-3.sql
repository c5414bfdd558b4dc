-- A ledger as schema version 3 stores it. Never edit this file: every release must open it.
CREATE TABLE ledger_schema (version integer NOT NULL);
INSERT INTO ledger_schema VALUES (3);
CREATE TABLE serials (serial bigint UNIQUE, serial_text text UNIQUE);
CREATE TABLE attempts (id @ID@, time text NOT NULL, station text NOT NULL, target text NOT NULL,
	chip text, serial bigint, serial_text text, result text NOT NULL, exit_code integer,
	duration_ms bigint, message text, template_sha256 text NOT NULL, unit_sha256 text,
	bytes_before text, bytes_after text, product text, input integer, first_id bigint, label text,
	reissue integer, reason text, scan text, after_hook text, job_product text, revision text,
	fixture text, input_name text, operator text, work_order text, protection text, serial_scope text);
CREATE TABLE revisions (number bigint NOT NULL UNIQUE, job_product text NOT NULL,
	revision text NOT NULL, templates_sha256 text NOT NULL, time text NOT NULL,
	UNIQUE (job_product, revision));
CREATE INDEX attempts_by_label ON attempts (substr(label, 1, 200)) WHERE label IS NOT NULL;
CREATE INDEX attempts_by_scan ON attempts (substr(scan, 1, 200)) WHERE scan IS NOT NULL;
CREATE INDEX attempts_by_station ON attempts (station, time);
CREATE INDEX attempts_by_product ON attempts (product, serial);
CREATE INDEX attempts_by_serial ON attempts (serial);
CREATE INDEX attempts_by_text ON attempts (serial_text);
CREATE INDEX attempts_by_unit ON attempts (unit_sha256);
INSERT INTO serials VALUES (7, NULL), (NULL, 'OLD7');
INSERT INTO attempts (time, station, target, serial, serial_text, result, exit_code, duration_ms,
	template_sha256, unit_sha256, bytes_before, bytes_after, product, input, label, reissue)
	VALUES ('2026-12-20T08:00:00Z', 'line1', '3', 7, 'OLD7', 'pass', 0, 190, 'aa', 'bb', 'ffff', '00ff',
		'DDC2026', 1, 'OLD7', 0);
UPDATE attempts SET scan = 'OLD7', after_hook = 'ok', job_product = 'M24', revision = 'A',
	fixture = 'left', input_name = 'vga', operator = 'shift 1', work_order = 'PO-1', protection = 'proven';
INSERT INTO revisions VALUES (1, 'M24', 'A', 'cc', '2026-12-20T08:00:00Z');

-- A ledger as schema version 2 stores it. Never edit this file: every release must open it.
CREATE TABLE ledger_schema (version integer NOT NULL);
INSERT INTO ledger_schema VALUES (2);
CREATE TABLE serials (serial bigint UNIQUE, serial_text text UNIQUE);
CREATE TABLE attempts (id @ID@, time text NOT NULL, station text NOT NULL, target text NOT NULL,
	chip text, serial bigint, serial_text text, result text NOT NULL, exit_code integer,
	duration_ms bigint, message text, template_sha256 text NOT NULL, unit_sha256 text,
	bytes_before text, bytes_after text, product text, input integer, first_id bigint, label text,
	reissue integer);
CREATE INDEX attempts_by_serial ON attempts (serial);
CREATE INDEX attempts_by_text ON attempts (serial_text);
CREATE INDEX attempts_by_unit ON attempts (unit_sha256);
INSERT INTO serials VALUES (7, NULL), (NULL, 'OLD7');
INSERT INTO attempts (time, station, target, serial, serial_text, result, exit_code, duration_ms,
	template_sha256, unit_sha256, bytes_before, bytes_after, product, input, label, reissue)
	VALUES ('2026-12-20T08:00:00Z', 'line1', '3', 7, 'OLD7', 'pass', 0, 190, 'aa', 'bb', 'ffff', '00ff',
		'DDC2026', 1, 'OLD7', 0);

CREATE TABLE moments (ts TIMESTAMP, pattern STRING, zone STRING) STORED AS PARQUET;
INSERT INTO moments VALUES (TIMESTAMP '2024-12-30 00:07:09.12', 'dd/MM/yy', 'Asia/Tokyo');

-- case: every common letter of a pattern
SELECT date_format(ts, "yyyy yy M MM MMM MMMM d D E EEEE a h K k H mm ss SSS QQQ G 'at' Z XXX") FROM moments;
--> :string
--> 2024 24 12 12 Dec December 30 365 Mon Monday AM 12 0 24 0 07 09 120 Q4 AD at +0000 Z

-- case: weeks in a pattern are American
-- dialects: hive
SELECT date_format(ts, 'YYYY-ww W e') FROM moments;
--> :string
--> 2025-01 5 2

-- case: a pattern or a zone from a column
SELECT date_format(ts, 'yyyy'), from_unixtime(0, pattern), from_utc_timestamp(ts, zone), to_utc_timestamp(ts, zone) FROM moments;
--> :string | :string | :timestamp | :timestamp
--> 2024 | 01/01/70 | 2024-12-30 09:07:09.12 | 2024-12-29 15:07:09.12

-- case: parsing
SELECT unix_timestamp('2024-02-30', 'yyyy-MM-dd'), unix_timestamp('2024-02', 'yyyy-MM'), unix_timestamp('Mar 5, 2024 07:15 PM', 'MMM d, yyyy hh:mm a'), unix_timestamp('2024-03-05 24:00:00');
--> :bigint | :bigint | :bigint | :bigint
--hive> 1709164800 | NULL | 1709666100 | NULL
--spark> NULL | 1706745600 | 1709666100 | NULL

-- case: times that a change of clocks skips or repeats
SELECT to_utc_timestamp('2024-03-10 02:30:00', 'America/New_York'), to_utc_timestamp('2024-11-03 01:30:00', 'America/New_York');
--> :timestamp | :timestamp
--> 2024-03-10 07:30:00 | 2024-11-03 05:30:00

-- case: ends of months
SELECT add_months('2023-02-28', 1), last_day('2024-02-01'), months_between('2024-03-31', '2024-02-29'), trunc('2024-05-17', 'mm'), next_day('2024-01-01', 'someday');
--hive> :string | :string | :double | :string | :string
--hive> 2023-03-31 | 2024-02-29 | 1.0 | NULL | NULL
--spark> :date | :date | :double | :date | :date
--spark> 2023-03-28 | 2024-02-29 | 1.0 | 2024-05-01 | NULL

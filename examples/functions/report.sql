-- Stars by the reviewers' domain and by tag, weighted by votes. Run it from the project's root.
CREATE OR REPLACE TEMPORARY FUNCTION email_domain AS 'EmailDomain' USING FILE 'examples/functions/udfs.ts';
CREATE OR REPLACE TEMPORARY FUNCTION weighted_mean AS 'WeightedMean' USING FILE 'examples/functions/udfs.ts';
CREATE OR REPLACE TEMPORARY FUNCTION hashtags AS 'Hashtags' USING FILE 'examples/functions/udfs.ts';

CREATE OR REPLACE TEMPORARY VIEW reviews AS
SELECT * FROM VALUES
  ('ada@Example.com', 5, 3, 'Clear and mild #honey'),
  ('bo@example.com', 1, 1, 'The jar leaked #honey #delivery'),
  ('cy@example.org', 4, 2, 'Came in a day #delivery')
AS t(email, stars, votes, body);

SELECT email_domain(email) AS domain, tag, weighted_mean(stars, votes) AS stars
FROM reviews LATERAL VIEW hashtags(body) tags AS tag
GROUP BY email_domain(email), tag
ORDER BY domain, tag;

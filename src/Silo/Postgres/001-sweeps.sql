-- A cluster's store. docs/cluster.md explains the tables. Times are milliseconds since 1970, UTC.

CREATE TABLE gridcv_datasets (
    id        bigint  GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash      text    NOT NULL UNIQUE,
    length    bigint  NOT NULL,
    announced bigint  NOT NULL
);

CREATE TABLE gridcv_chunks (
    dataset  bigint  NOT NULL REFERENCES gridcv_datasets ON DELETE CASCADE,
    position integer NOT NULL,
    bytes    bytea   NOT NULL,
    PRIMARY KEY (dataset, position)
);

-- Measurements hardly compress, and trying would slow the upload.
ALTER TABLE gridcv_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;

CREATE TABLE gridcv_cells (
    key     uuid    PRIMARY KEY,
    dataset bigint  NOT NULL REFERENCES gridcv_datasets ON DELETE CASCADE,
    result  bytea   NOT NULL
);

CREATE INDEX gridcv_cells_by_dataset ON gridcv_cells (dataset);

CREATE TABLE gridcv_jobs (
    id         text    PRIMARY KEY,
    dataset    bigint  NOT NULL REFERENCES gridcv_datasets,
    options    text    NOT NULL,
    engine     integer NOT NULL,
    state      text    NOT NULL CHECK (state IN ('running', 'done', 'failed', 'cancelled')),
    submitted  bigint  NOT NULL,
    claim      bigint,
    failure    text,
    computed   bigint  NOT NULL DEFAULT 0,
    round      integer NOT NULL DEFAULT 0,
    total      integer NOT NULL DEFAULT 0,
    done       integer NOT NULL DEFAULT 0,
    failed     integer NOT NULL DEFAULT 0,
    abandoned  integer NOT NULL DEFAULT 0,
    best_score float8, best_alpha float8, best_p1 integer, best_p2 integer, best_p3 integer, best_law integer
);

-- Every silo asks for these every two seconds.
CREATE INDEX gridcv_running_jobs ON gridcv_jobs (id) WHERE state = 'running';

CREATE TABLE gridcv_outcomes (
    job      text    NOT NULL REFERENCES gridcv_jobs ON DELETE CASCADE,
    position integer NOT NULL,
    bytes    bytea   NOT NULL,
    PRIMARY KEY (job, position)
);

CREATE TABLE gridcv_tries (
    job   text    NOT NULL REFERENCES gridcv_jobs ON DELETE CASCADE,
    key   uuid    NOT NULL,
    tries integer NOT NULL,
    PRIMARY KEY (job, key)
);

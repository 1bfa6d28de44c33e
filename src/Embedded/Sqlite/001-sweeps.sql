-- The embedded store. docs/cluster.md explains the tables. Times are milliseconds since 1970, UTC.

CREATE TABLE gridcv_datasets (
    id        integer PRIMARY KEY,
    hash      text    NOT NULL UNIQUE,
    length    integer NOT NULL,
    announced integer NOT NULL
);

CREATE TABLE gridcv_chunks (
    dataset  integer NOT NULL REFERENCES gridcv_datasets ON DELETE CASCADE,
    position integer NOT NULL,
    bytes    blob    NOT NULL,
    PRIMARY KEY (dataset, position)
);

-- Deleting a dataset is rare here, so it scans this table and spares every insert a second index.
CREATE TABLE gridcv_cells (
    key     blob    NOT NULL UNIQUE,
    dataset integer NOT NULL REFERENCES gridcv_datasets ON DELETE CASCADE,
    result  blob    NOT NULL
);

CREATE TABLE gridcv_jobs (
    id         text    PRIMARY KEY,
    dataset    integer NOT NULL REFERENCES gridcv_datasets,
    options    text    NOT NULL,
    engine     integer NOT NULL,
    state      text    NOT NULL CHECK (state IN ('running', 'done', 'failed', 'cancelled')),
    submitted  integer NOT NULL,
    claim      integer,
    failure    text,
    computed   integer NOT NULL DEFAULT 0,
    round      integer NOT NULL DEFAULT 0,
    total      integer NOT NULL DEFAULT 0,
    done       integer NOT NULL DEFAULT 0,
    failed     integer NOT NULL DEFAULT 0,
    abandoned  integer NOT NULL DEFAULT 0,
    best_score real, best_alpha real, best_p1 integer, best_p2 integer, best_p3 integer, best_law integer
);

CREATE TABLE gridcv_outcomes (
    job      text    NOT NULL REFERENCES gridcv_jobs ON DELETE CASCADE,
    position integer NOT NULL,
    bytes    blob    NOT NULL,
    PRIMARY KEY (job, position)
);

CREATE TABLE gridcv_tries (
    job   text    NOT NULL REFERENCES gridcv_jobs ON DELETE CASCADE,
    key   blob    NOT NULL,
    tries integer NOT NULL,
    PRIMARY KEY (job, key)
);

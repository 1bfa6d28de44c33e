-- What `gridcv serve` shows of a sweep: the names of its files and its options, as JSON.

CREATE TABLE gridcv_labels (
    job   text PRIMARY KEY REFERENCES gridcv_jobs ON DELETE CASCADE,
    label text NOT NULL
);

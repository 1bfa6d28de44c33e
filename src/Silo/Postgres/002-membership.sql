-- Which silos are in the cluster. Orleans reads its statements from OrleansQuery, and fixes the names of their parameters and
-- result columns. A change of membership counts only if it also moves the version on from the one that its author read. Each
-- is a single statement, so a silo that freezes holds no lock.

CREATE TABLE gridcv_cluster (
    cluster text    PRIMARY KEY,
    version integer NOT NULL
);

CREATE TABLE gridcv_silos (
    cluster      text        NOT NULL REFERENCES gridcv_cluster ON DELETE CASCADE,
    address      text        NOT NULL,
    port         integer     NOT NULL,
    generation   integer     NOT NULL,
    name         text        NOT NULL,
    host         text        NOT NULL,
    status       integer     NOT NULL, -- 2 joining, 3 active, 4 and 5 leaving, 6 dead
    gateway_port integer     NOT NULL,
    suspicions   text,
    started      timestamptz NOT NULL,
    seen         timestamptz NOT NULL,
    PRIMARY KEY (cluster, address, port, generation)
);

CREATE VIEW gridcv_membership AS
SELECT cluster, address, port, generation, status, name AS siloname, host AS hostname, gateway_port AS proxyport,
    suspicions AS suspecttimes, started AS starttime, seen AS iamalivetime
FROM gridcv_silos;

CREATE TABLE OrleansQuery (
    QueryKey  text PRIMARY KEY,
    QueryText text NOT NULL
);

INSERT INTO OrleansQuery (QueryKey, QueryText) VALUES
('InsertMembershipVersionKey', '
    WITH founded AS (INSERT INTO gridcv_cluster VALUES (@DeploymentId, 0) ON CONFLICT DO NOTHING RETURNING 1)
    SELECT EXISTS (SELECT FROM founded)'),

('MembershipReadAllKey', '
    SELECT c.version, m.* FROM gridcv_cluster c LEFT JOIN gridcv_membership m USING (cluster) WHERE c.cluster = @DeploymentId'),

('MembershipReadRowKey', '
    SELECT c.version, m.* FROM gridcv_cluster c
    LEFT JOIN gridcv_membership m ON (m.cluster, m.address, m.port, m.generation) = (c.cluster, @Address, @Port, @Generation)
    WHERE c.cluster = @DeploymentId'),

('InsertMembershipKey', '
    WITH moved AS (
        UPDATE gridcv_cluster SET version = version + 1
        WHERE cluster = @DeploymentId AND version = @Version AND NOT EXISTS (
            SELECT FROM gridcv_silos WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        RETURNING cluster),
    joined AS (
        INSERT INTO gridcv_silos (cluster, address, port, generation, name, host, status, gateway_port, started, seen)
        SELECT cluster, @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, @StartTime, @IAmAliveTime
        FROM moved RETURNING 1)
    SELECT EXISTS (SELECT FROM joined)'),

('UpdateMembershipKey', '
    WITH moved AS (
        UPDATE gridcv_cluster SET version = version + 1
        WHERE cluster = @DeploymentId AND version = @Version AND EXISTS (
            SELECT FROM gridcv_silos WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        RETURNING cluster),
    changed AS (
        UPDATE gridcv_silos s SET status = @Status, suspicions = @SuspectTimes, seen = greatest(seen, @IAmAliveTime)
        FROM moved WHERE (s.cluster, s.address, s.port, s.generation) = (moved.cluster, @Address, @Port, @Generation)
        RETURNING 1)
    SELECT EXISTS (SELECT FROM changed)'),

('UpdateIAmAlivetimeKey', '
    UPDATE gridcv_silos SET seen = greatest(seen, @IAmAliveTime)
    WHERE (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation)'),

('GatewaysQueryKey', '
    SELECT address, proxyport, generation FROM gridcv_membership WHERE cluster = @DeploymentId AND status = @Status'),

('CleanupDefunctSiloEntriesKey', '
    DELETE FROM gridcv_silos WHERE cluster = @DeploymentId AND status <> 3 AND seen < @IAmAliveTime'),

('DeleteMembershipTableEntriesKey', '
    DELETE FROM gridcv_cluster WHERE cluster = @DeploymentId');

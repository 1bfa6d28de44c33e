using GridCV.Contracts.Messages;
using GridCV.Silo.Postgres;
using Npgsql;

namespace GridCV.Cluster.Tests;

public sealed class AccessTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_role_without_rights_on_the_schema_is_told_the_statement_that_gives_them()
    {
        var owner = new NpgsqlConnectionStringBuilder(postgres.Server.CreateDatabase());
        var role = $"guest-{owner.Database}";
        postgres.Server.Execute($"CREATE ROLE \"{role}\" LOGIN PASSWORD 'a/b@c:d%'");
        AsOwner("REVOKE CREATE ON SCHEMA public FROM PUBLIC");
        var url = $"postgresql://{role}:a%2Fb@c:d%25@127.0.0.1:{owner.Port}/{owner.Database}?sslmode=prefer\n";
        await using var store = new PostgresStore(new PostgresAddress(url), TimeProvider.System);

        var refusal = await Assert.ThrowsAsync<InputException>(store.MigrateAsync);
        AsOwner(refusal.Message[refusal.Message.IndexOf("GRANT", StringComparison.Ordinal)..]);

        Assert.True(await store.MigrateAsync() > 0);

        void AsOwner(string sql) => postgres.Server.Client("psql", "-X", "-c", sql, owner.Database!);
    }

    [Fact]
    public async Task A_wrong_password_is_bad_input_even_if_another_host_is_down()
    {
        var address = new PostgresAddress(
            $"postgres://gridcv:wrong@127.0.0.1:{FreePort.Next()},127.0.0.1:{postgres.Server.Port}/postgres");
        await using var store = new PostgresStore(address, TimeProvider.System);

        var refusal = await Assert.ThrowsAsync<InputException>(store.MigrateAsync);
        Assert.Contains("password authentication failed", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("postgres://u:secret@db/d", "db:5432/d", "Password=secret")]
    [InlineData("postgres://u:se%3Bcret@db:6543/d?sslmode=verify-full&pgbouncer=true", "db:6543/d", "Mode=VerifyFull")]
    [InlineData("postgres://u@a:1,b/d?target_session_attrs=read-write", "a:1,b:5432/d", "Attributes=read-write")]
    [InlineData("postgres://u@[::1]:7/d?target_session_attrs=read-write", "[::1]:7/d", "Username=u")]
    [InlineData("postgres://db?user=u%40server&sslrootcert=/ca.crt&dbname=d", "db:5432/d", "Root Certificate=/ca.crt")]
    [InlineData("postgres://u@db/d?sslrootcert=system&channel_binding=require", "db:5432/d", "Mode=VerifyFull")]
    public void A_URL_becomes_a_connection_string(string url, string shown, string setting)
    {
        var address = new PostgresAddress(url);
        using var source = NpgsqlDataSource.Create(address.ConnectionString);

        Assert.Equal(shown, address.ToString());
        Assert.Contains(setting, address.ConnectionString, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Host=db", 10)]
    [InlineData("Host=db;Tcp Keepalive Time=60", 60)]
    [InlineData("Host=/var/run/postgresql", 0)]
    public void Connections_are_kept_alive_except_over_a_Unix_socket(string text, int seconds) => Assert.Equal(
        seconds, new NpgsqlConnectionStringBuilder(new PostgresAddress(text).ConnectionString).TcpKeepAliveTime);

    [Theory]
    [InlineData("FATAL", true)]
    [InlineData("PANIC", true)]
    [InlineData("ERROR", false)]
    public void An_internal_error_is_an_outage_if_it_ends_the_session_as_on_a_full_disk(string severity, bool outage) =>
        Assert.Equal(outage, PostgresFaults.IsTransient(new PostgresException("", severity, severity, "XX000")));

    [Fact]
    public async Task A_session_that_is_refused_for_any_reason_is_an_outage_once_the_settings_have_worked()
    {
        var owner = new NpgsqlConnectionStringBuilder(postgres.Server.CreateDatabase());
        var role = $"former_{owner.Database}";
        postgres.Server.Execute($"CREATE ROLE {role} LOGIN PASSWORD '{PostgresServer.Password}'");
        var address = new PostgresAddress($"{owner};Username={role};Pooling=false");
        await using var store = new PostgresStore(address, TimeProvider.System);
        await using var newcomer = new PostgresStore(address, TimeProvider.System);
        await store.CheckWritableAsync();

        postgres.Server.Execute($"REVOKE CONNECT ON DATABASE {owner.Database} FROM PUBLIC");

        await Assert.ThrowsAsync<StoreUnavailableException>(store.CheckWritableAsync);
        await Assert.ThrowsAsync<InputException>(newcomer.CheckWritableAsync);
    }

    [Fact]
    public async Task Silos_on_IPv6_share_a_sweep_and_one_that_is_told_to_deletes_it_when_it_is_old()
    {
        using var cluster = new TestCluster(postgres.Server);
        var first = await cluster.Start(SiloPorts.Free() with { Address = "::1" }).ReadyAsync();
        var client = cluster.Client(first);
        var old = (await client.RunAsync(Fleet.Data, Fleet.Options)).Id;
        await cluster.NumberAsync("UPDATE gridcv_datasets SET announced = announced - 4 * 86400000::bigint");

        var second = cluster.Start(SiloPorts.Free() with { Address = "::1" }, more: ["--keep-days", "3"]);
        await second.LogsAsync($"Deleted sweep {old}");
        await Until("its cells are gone", async () => await cluster.CountAsync("cells") == 0);

        await second.ReadyAsync();
        cluster.Script(TestCluster.Slow);
        var id = await client.SubmitFleetAsync();
        await second.WorksAsync();
        await cluster.EndsAsEmbeddedAsync(client, id);
    }
}

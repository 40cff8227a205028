using Microsoft.Data.Sqlite;
using Orleans.Storage;

namespace GenoPheno.Silo.Hosting;

/// <summary>Grain state in one SQLite file, with a row's version as its ETag.</summary>
internal sealed class SqliteGrainStorage : IGrainStorage, IDisposable
{
    private const int Format = 1;

    private readonly SqliteConnection _connection;
    private readonly IGrainStorageSerializer _serializer;
    private readonly Lock _gate = new();

    public SqliteGrainStorage(string path, IGrainStorageSerializer serializer)
    {
        _serializer = serializer;
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());

        // An exclusive lock lets the log work with no shared memory, and so on network drives. A power cut may lose the last few
        // writes, which does no harm: results and attempts' claims are in the workspace's files.
        Run("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL", [], command =>
            command.ExecuteNonQuery()
        );
        if (Run("PRAGMA user_version", [], command => (long)command.ExecuteScalar()!) is > Format and var format)
        {
            throw new ServiceException($"{path} has format {format}, from a newer version; upgrade to open it");
        }

        Run(
            $"CREATE TABLE IF NOT EXISTS grain_state (key TEXT PRIMARY KEY, version INTEGER NOT NULL, state BLOB NOT NULL) WITHOUT ROWID; PRAGMA user_version = {Format}",
            [],
            command => command.ExecuteNonQuery()
        );
    }

    /// <summary>The first failure of the file itself, such as a full disk.</summary>
    public Exception? Fault { get; private set; }

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        Task.FromResult(Run("SELECT version, state FROM grain_state WHERE key = $key", [("$key", Key(stateName, grainId))], command =>
            {
                using var row = command.ExecuteReader();
                grainState.RecordExists = row.Read();
                grainState.ETag = grainState.RecordExists ? $"{row.GetInt64(0)}" : null;
                return grainState.State = grainState.RecordExists
                    ? _serializer.Deserialize<T>(new BinaryData((byte[])row[1]))!
                    : Activator.CreateInstance<T>();
            }));

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var version = VersionOf(grainState);
        var sql =
            version == 0
                ? "INSERT OR IGNORE INTO grain_state VALUES ($key, $version + 1, $state)"
                : "UPDATE grain_state SET version = $version + 1, state = $state WHERE key = $key AND version = $version";
        Change(
            sql,
            [("$key", Key(stateName, grainId)), ("$version", version), ("$state", _serializer.Serialize(grainState.State).ToArray())]
        );
        (grainState.ETag, grainState.RecordExists) = ($"{version + 1}", true);
        return Task.CompletedTask;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (grainState.RecordExists)
        {
            Change(
                "DELETE FROM grain_state WHERE key = $key AND version = $version",
                [("$key", Key(stateName, grainId)), ("$version", VersionOf(grainState))]
            );
        }

        (grainState.ETag, grainState.RecordExists, grainState.State) = (null, false, Activator.CreateInstance<T>());
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _connection.Dispose();
        }
    }

    private static string Key(string stateName, GrainId grainId) => $"{stateName}:{grainId}";

    private static long VersionOf<T>(IGrainState<T> grainState) => long.TryParse(grainState.ETag, out var version) ? version : 0;

    private void Change(string sql, (string Name, object Value)[] parameters)
    {
        if (Run(sql, parameters, command => command.ExecuteNonQuery()) != 1)
        {
            throw new InconsistentStateException($"The state of {parameters[0].Value} has changed since it was read.");
        }
    }

    private T Run<T>(string sql, (string Name, object Value)[] parameters, Func<SqliteCommand, T> execute)
    {
        const int DiskFull = 13;
        lock (_gate)
        {
            try
            {
                _connection.Open();
                using var command = new SqliteCommand(sql, _connection);
                command.Parameters.AddRange(parameters.Select(parameter => new SqliteParameter(parameter.Name, parameter.Value)));
                return execute(command);
            }
            catch (SqliteException error)
            {
                throw Fault ??= new ServiceException(
                    error.SqliteErrorCode == DiskFull
                        ? DiskSpace.Advice
                        : $"{_connection.DataSource} cannot be used ({error.Message}); if it is damaged, delete it: results and checkpoints do not depend on it"
                );
            }
        }
    }
}

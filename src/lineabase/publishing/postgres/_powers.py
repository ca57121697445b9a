"""What lets a role go round row-level security: to the server's files, its log of changes, or other roles."""

from lineabase.publishing.postgres.server import Server

ATTRIBUTES = {
    "rolsuper": "is a superuser",
    "rolbypassrls": "bypasses row-level security",
    "rolcreaterole": "has CREATEROLE",
    "rolreplication": "has REPLICATION",
}
# Any other predefined role is refused, so those of later versions are too. Even pg_monitor shows rivals' queries.
HARMLESS_ROLES = ["pg_use_reserved_connections"]
FILE_FUNCTIONS = ["pg_read_file", "pg_read_binary_file", "lo_import", "lo_export"]


def power_of(server: Server, role: str) -> str | None:
    """In words that follow the role's name. A role can take on any that it is a member of, with SET ROLE."""
    attributes = " ".join(f"when {column} then '{words}'" for column, words in ATTRIBUTES.items())
    found = server.rows(
        f"""select rolname, power from (
            select rolname, case {attributes}
                when starts_with(rolname, 'pg_') and rolname != all(%s) then 'is a predefined role'
                else (
                    select 'may call ' || min(proname::text) from pg_proc
                    where proname = any(%s) and has_function_privilege(pg_roles.oid, pg_proc.oid, 'execute')
                )
            end as power
            from pg_roles where pg_has_role(%s, oid, 'member')
        ) as roles where power is not null order by rolname != %s, rolname""",
        HARMLESS_ROLES,
        FILE_FUNCTIONS,
        role,
        role,
    )
    if not found:
        return None
    holder, power = found[0]
    return str(power) if holder == role else f"is a member of {holder}, which {power}"

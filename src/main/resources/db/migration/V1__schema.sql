-- One script for SQLite and PostgreSQL. Times are milliseconds since 1970, except in db-scheduler's table.
-- Placeholders stand for the few types that differ; see Dialect.

create table installation (
    singleton integer primary key check (singleton = 1),
    id        text not null,
    key_check text not null -- a known text under the secret key, so that a wrong key is noticed at start-up
);

-- db-scheduler's table, and one column of ours: woken says that new work arrived while the task was running.
create table scheduled_tasks (
    task_name            text not null,
    task_instance        text not null,
    task_data            ${bytes},
    execution_time       ${timestamp} not null,
    picked               boolean not null,
    picked_by            text,
    last_success         ${timestamp},
    last_failure         ${timestamp},
    consecutive_failures integer,
    last_heartbeat       ${timestamp},
    version              bigint not null,
    woken                boolean not null default false,
    primary key (task_name, task_instance)
);
create index scheduled_tasks_due on scheduled_tasks (task_name, picked, execution_time);
create index scheduled_tasks_dead on scheduled_tasks (picked, last_heartbeat);

create table leases (
    name       text primary key,
    owner      text not null,
    expires_at bigint not null
);

-- What the instances on PostgreSQL agree on about outside systems. These times are microseconds.
create table rate_limits (
    name    text primary key,
    full_at bigint not null -- when every permit that was taken has come back
);

create table pauses (
    name     text primary key,
    instance text not null,
    kind     text not null,
    failure  text not null,
    began_at bigint not null,
    ends_at  bigint not null
);

create table apis (
    id                ${id} primary key,
    gateway           text not null,
    external_id       text not null,
    stage             text,
    status            text not null,
    revision          text not null,
    fingerprint       text not null,
    name              text not null,
    version           text,
    description       text,
    endpoints         text not null,
    security          text not null,
    tags              text not null,
    search_text       text not null,
    approval_mode     text not null,
    approval_override text,
    updated_at        bigint not null
);
-- The gateway does not come first, or SQLite would sort all of its APIs for each page of the catalog.
create index apis_by_external_id on apis (external_id, gateway);

create table definitions (
    api_id     ${id} primary key references apis (id),
    kind       text not null,
    media_type text not null,
    content    text not null
);

create table targets (
    gateway    text not null,
    id         text not null,
    name       text not null,
    opens      text not null,
    extensible boolean not null,
    primary key (gateway, id)
);

create table scans (
    gateway      text primary key,
    succeeded_at bigint,
    unreadable   integer not null,
    problem      text
);

create table holds (
    id         ${id} primary key,
    gateway    text not null,
    kind       text not null,
    state      text not null,
    items      text not null,
    created_at bigint not null,
    ended_at   bigint,
    ended_by   text
);
create unique index holds_open on holds (gateway, kind) where state = 'OPEN';
create index holds_ended on holds (ended_at) where ended_at is not null;

create table subscriptions (
    id               ${id} primary key,
    api_id           ${id} not null references apis (id),
    gateway          text not null,
    catalog          text not null,
    catalog_ref      text,             -- the catalog's own name for the request; a repeat of it finds this row
    request_hash     text not null,
    holder_id        text not null,    -- whose credentials carry this access
    email            text,
    owner            text,             -- the address in lower case
    trusted          boolean not null, -- made by an admin or approved elsewhere, so warnings do not hold it
    approval_mode    text not null,
    requested_target text,
    target_id        text,
    target_name      text,
    quota            text,
    state            text not null,
    step             integer not null, -- counts the changes of state
    pending          text,             -- a suspension or resumption that the gateway has yet to confirm
    reason           text,
    error            text,
    warnings         text not null,
    on_gateway       boolean not null, -- the gateway may hold something for it; set before the first call
    expires_at       bigint,
    expiry_warned    boolean not null default false,
    created_at       bigint not null,
    state_since      bigint not null,
    updated_at       bigint not null
);
create unique index subscriptions_by_ref on subscriptions (catalog, catalog_ref) where catalog_ref is not null;
-- Of two indexes that fit a filter equally well SQLite takes the later, so the one that narrows least comes first.
create index subscriptions_by_state on subscriptions (state, id);
create index subscriptions_by_api on subscriptions (api_id, id);
create index subscriptions_by_owner on subscriptions (owner, id);
create index subscriptions_in_trouble on subscriptions (id) where error is not null;
create index subscriptions_by_holder on subscriptions (holder_id);
create index subscriptions_by_target on subscriptions (target_id, api_id, on_gateway) where target_id is not null;

create table history (
    id              ${serial},
    subscription_id ${id} not null references subscriptions (id),
    at              bigint not null,
    actor           text not null,
    action          text not null,
    from_state      text,
    to_state        text not null,
    reason          text,
    error           text,
    warnings        text not null
);
create index history_by_time on history (at, action);
create index history_by_subscription on history (subscription_id, id);

-- The APIs that Gatepass added to a target. Any other API in a target was there before, and stays.
create table added_access (
    target_id text not null,
    api_id    ${id} not null references apis (id),
    primary key (target_id, api_id)
);

create table credentials (
    id          ${id} primary key,
    holder_id   text not null,
    slot        text not null,
    gateway     text not null,
    generation  integer not null,
    name        text not null,        -- what the gateway knows it by; never used twice
    types       text not null,
    status      text not null,
    key_hash    text not null,
    reference   text not null,
    secret      text,                 -- AES-GCM; erased once nobody waits for it
    revealable  boolean not null,
    overlap     bigint,
    enabled     boolean not null,
    unsettled   boolean not null,
    dies_at     bigint,
    error       text,
    created_at  bigint not null,
    updated_at  bigint not null default 0,
    issued_at   bigint,
    revoked_at  bigint,
    unique (name)
);
create index credentials_by_holder on credentials (holder_id, generation);
create unique index credentials_pending on credentials (holder_id, slot) where status = 'PENDING';
create index credentials_by_age on credentials (issued_at) where status = 'LIVE' and dies_at is null;
create index credentials_revealable on credentials (issued_at) where revealable;

create table notifications (
    id              ${id} primary key,
    subscription_id ${id} not null references subscriptions (id),
    position        integer not null, -- the order among one subscription's notifications
    step            integer not null,
    channel         text not null,
    event           text not null,
    action          text not null,
    message         text,
    credential_id   ${id} references credentials (id),
    state           text not null,
    attempts        integer not null,
    error           text,
    give_up_at      bigint not null,
    created_at      bigint not null,
    updated_at      bigint not null
);
create index notifications_by_state on notifications (state, id);
create index notifications_by_subscription on notifications (subscription_id, id);
create index notifications_finished on notifications (state, updated_at) where state in ('DELIVERED', 'DROPPED');
create index notifications_by_credential on notifications (credential_id) where credential_id is not null;

create table drift (
    id              ${id} primary key,
    gateway         text not null,
    kind            text not null,
    subscription_id text,
    detail          text not null,
    switched_off    boolean not null, -- someone disabled the credential on the gateway
    found_at        bigint not null
);

-- What outside catalogs must remember; see CatalogStore.
create table catalog_records (
    kind         text not null,
    name         text not null,
    content      text not null,
    finished_at  bigint,
    needed_until bigint, -- a finished record is not pruned before this time
    primary key (kind, name)
);
create index catalog_records_unfinished on catalog_records (kind, finished_at);
create index catalog_records_finished on catalog_records (finished_at, needed_until) where finished_at is not null;

create table tokens (
    id         ${id} primary key,
    token_hash text not null unique,
    email      text not null,
    role       text not null,
    created_at bigint not null
);

create table sign_ins (
    id          text primary key, -- the hash of the cookie
    name        text not null,
    email       text,
    role        text not null,
    token_id    ${id} references tokens (id) on delete cascade,
    admin_proof text,             -- ties a sign-in with the admin token to that token
    expires_at  bigint not null
);

create table sign_in_attempts (
    address text primary key,
    failed  integer not null,
    ends_at bigint not null
);

-- The local gateway's own state.
create table local_keys (
    name     text primary key,
    key_hash text not null,
    opens    text not null,
    enabled  boolean not null default true,
    revoked  boolean not null, -- the row stays, so that other instances learn of it
    revision bigint not null
);
create index local_keys_by_revision on local_keys (revision);

create table local_api_changes (
    api_id   ${id} primary key references apis (id),
    revision bigint not null
);
create index local_api_changes_by_revision on local_api_changes (revision);

-- One row: the last revision given to a change in the two tables above.
create table local_revision (
    revision bigint not null
);
insert into local_revision values (0);

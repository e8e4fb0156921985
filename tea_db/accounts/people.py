"""Adding people and changing what they may do."""

import hashlib
import secrets
from typing import Annotated, Any

from pydantic import Field
from sqlalchemy import delete, false, select
from sqlalchemy.orm import Session
from werkzeug.security import generate_password_hash

from tea_db.errors import ConflictError, InputError, quoted, suggest
from tea_db.store.database import Store
from tea_db.store.history import log, readable
from tea_db.store.models import ApiToken, Change, SignInAttempt, User
from tea_db.validation import Name, Request, Role

SHORTEST_PASSWORD = 8
Password = Annotated[str, Field(min_length=SHORTEST_PASSWORD, max_length=1000)]


class NewUser(Request):
    """A person to add."""

    name: Name
    role: Role
    password: Password


class UserChange(Request):
    """What to change; the rest stays."""

    role: Role | None = None
    password: Password | None = None
    disabled: bool | None = None


def digest(secret: str) -> str:
    """What is stored in place of a secret."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def login_of(name: str) -> str:
    """Names match in any letter case."""
    return name.strip().casefold()


def find_user(session: Session, name: str) -> User:
    """The person of that name, or an error offering the nearest."""
    user = session.scalars(select(User).where(User.login == login_of(name).replace("\0", ""))).first()
    if user is None:
        hint = (
            suggest(name, session.scalars(select(User.name)))
            or " Add one with: tea-db user add NAME --role ROLE"
        )
        raise InputError("name", f"There is no user {quoted(name)}.{hint}")
    return user


def add_user(store: Store, new: NewUser, who: str) -> None:
    """Store a person, with a salted scrypt hash of their password."""
    hashed = generate_password_hash(new.password)
    with store.write(changes_data=False) as session:
        if session.scalars(select(User.id).where(User.login == login_of(new.name))).first():
            raise ConflictError(f"There is already a user {quoted(new.name)}.")
        user = User(
            name=new.name,
            login=login_of(new.name),
            role=new.role,
            password_hash=hashed,
            session_key=secrets.token_hex(16),
        )
        session.add(user)
        log(session, user, "add", who, None, {"name": new.name, "role": new.role})


def change_user(store: Store, name: str, change: UserChange, who: str) -> None:
    """Change a role or password, or disable an account. A new password ends their sessions and any lock-out."""
    hashed = change.password and generate_password_hash(change.password)
    with store.write(changes_data=False) as session:
        user = find_user(session, name)
        wanted = change.model_dump(exclude={"password"}, exclude_none=True)
        after = {field: value for field, value in wanted.items() if getattr(user, field) != value}
        before = {field: getattr(user, field) for field in after}
        admins = list(session.scalars(select(User.id).where(User.role == "admin", User.disabled == false())))
        if after and admins == [user.id]:
            raise ConflictError(f"{user.name} is the only admin. Make another first.")
        for field, value in after.items():
            setattr(user, field, value)
        if hashed:
            user.password_hash, after["password"] = hashed, "changed"
            session.execute(delete(SignInAttempt).where(SignInAttempt.login_digest == digest(user.login)))
        if hashed or user.disabled:
            user.session_key = secrets.token_hex(16)
        if after:
            log(session, user, "edit", who, before, {"name": user.name, **after})


def list_users(store: Store) -> list[dict[str, Any]]:
    """Everyone, by name."""
    with store.read() as session:
        query = select(User.name, User.role, User.disabled).order_by(User.login)
        return [dict(row) for row in session.execute(query).mappings()]


def anyone_can_sign_in(store: Store) -> bool:
    """Whether there is an account in use."""
    return any(not user["disabled"] for user in list_users(store))


def recent_changes(store: Store) -> list[dict[str, Any]]:
    """The latest changes to people and tokens."""
    with store.read() as session:
        query = select(Change).where(Change.table_name.in_((User.__tablename__, ApiToken.__tablename__)))
        return readable(session, query.limit(50))

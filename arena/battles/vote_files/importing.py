"""Adding a file's votes, each of them once.

A vote is known again by its `uid` where it has one, else by its battle's id with its voter. Those with
neither look like any other, so they are known only as a whole file, or as the start of a file that has grown.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from itertools import islice, pairwise

from sqlalchemy import select

from arena.accounts import audit
from arena.accounts.models import User
from arena.battles import ledger
from arena.battles.models import Battle, Source, VoteImport, Voter
from arena.battles.participants import contender_for, llm_named
from arena.battles.ratings import costly
from arena.battles.values import as_result
from arena.battles.vote_files.reading import FileVote
from arena.core.columns import now
from arena.core.db import db, upsert
from arena.core.errors import AdminRequired
from arena.llms.models import LLM

# Each batch is a transaction, short enough that people can go on voting meanwhile.
BATCH = 5000


@dataclass(frozen=True)
class Imported:
    added: int
    already_known: int
    texts_added: int
    new_models: list[str]


def import_votes(
    admin: User, votes: Sequence[FileVote], *, progress: Callable[[int], object] = lambda count: None
) -> Imported:
    """If this is interrupted, importing the same votes again adds the rest."""
    if not admin.is_admin:
        raise AdminRequired
    models = _Models(admin)
    files = _files_within([vote for vote in votes if not _is_identified(vote)])

    added = texts_added = 0
    pending = zip(_uids(votes, files), votes, strict=True)
    while batch := list(islice(pending, BATCH)):
        new, completed = _store(dict(batch), models)
        added, texts_added = added + new, texts_added + completed
        progress(len(batch))
    if files:
        size, digest = files[-1]
        db.session.execute(upsert(VoteImport).values(digest=digest, votes=size).on_conflict_do_nothing())
    if added or texts_added:
        audit.record(
            admin, "votes.import", added=added, texts_added=texts_added, new_models=len(models.created)
        )
    db.session.commit()
    if added or texts_added:
        costly.renew_all(at_once=True)
    return Imported(added, len(votes) - added, texts_added, models.created)


class _Models:
    """Asked only for new votes, so that importing a file again brings back no deleted or renamed model."""

    def __init__(self, admin: User) -> None:
        self.created: list[str] = []
        self._admin = admin
        self._contender_ids: dict[str, int] = {}

    def contender_id(self, name: str) -> int:
        """May commit."""
        if name not in self._contender_ids:
            if db.session.scalar(select(LLM.id).filter_by(name=name)) is None:
                model = upsert(LLM).values(name=name, author_id=self._admin.id, approved=True)
                db.session.execute(model.on_conflict_do_nothing())
                self.created.append(name)
            self._contender_ids[name] = contender_for(llm_named(name))
        return self._contender_ids[name]


def _is_identified(vote: FileVote) -> bool:
    return bool(vote.uid or (vote.row_id and vote.voter))


def _fingerprint(vote: FileVote) -> bytes:
    # Texts tell votes apart only where no id does, so that `--texts` can add them later.
    texts = () if vote.row_id else [text for each in vote.rounds for text in each]
    parts = [vote.first, vote.second, str(int(vote.verdict)), vote.voter or "", vote.row_id or "", *texts]
    if vote.add_time:
        parts.append(vote.add_time.isoformat())
    return blake2b("\0".join(parts).encode(errors="surrogatepass"), digest_size=12).digest()


def _files_within(votes: Sequence[FileVote]) -> list[tuple[int, str]]:
    """The (size, digest) of each earlier import that these votes begin with, and last their own."""
    earlier = set(db.session.execute(select(VoteImport.votes, VoteImport.digest)).all())
    sizes = {size for size, _ in earlier}
    files, total = [], 0
    for size, vote in enumerate(votes, 1):
        # A sum, so that sorting a file does not make it a new one.
        total += int.from_bytes(_fingerprint(vote))
        if size in sizes or size == len(votes):
            file = size, f"{total:x}"
            if file in earlier or size == len(votes):
                files.append(file)
    return files


def _uids(votes: Sequence[FileVote], files: list[tuple[int, str]]) -> Iterator[str]:
    """A vote with no identity takes one from the file that first brought it."""
    repeats: Counter[bytes] = Counter()
    file_of_unnamed = (
        digest for (start, _), (end, digest) in pairwise([(0, ""), *files]) for _ in range(start, end)
    )
    for vote in votes:
        if vote.uid:
            yield vote.uid
            continue
        scope = "" if _is_identified(vote) else next(file_of_unnamed)
        fingerprint = _fingerprint(vote)
        repeats[fingerprint] += 1
        yield f"{scope[-12:]}{fingerprint.hex()}-{repeats[fingerprint]}"


def _store(batch: dict[str, FileVote], models: _Models) -> tuple[int, int]:
    """How many votes were new, and how many known ones got their texts."""
    known = _stored(batch)
    unknown = {uid: vote for uid, vote in batch.items() if uid not in known}
    voter_ids = _voter_ids({vote.voter for vote in unknown.values() if vote.voter})
    moment = now()
    new = [
        ledger.Vote(
            uid=uid,
            source=Source.JUDGED if vote.judged else Source.IMPORTED,
            first_id=models.contender_id(vote.first),
            second_id=models.contender_id(vote.second),
            voter_id=voter_ids[vote.voter] if vote.voter else None,
            verdict=vote.verdict,
            rounds=len(vote.rounds) or 1,
            result=as_result(vote.rounds) if vote.rounds else None,
            feedback=vote.feedback,
            rated=vote.rated,
            add_time=vote.add_time or moment,
        )
        for uid, vote in unknown.items()
    ]
    if not new and not any(lacks_texts and batch[uid].rounds for uid, lacks_texts in known.items()):
        return 0, 0
    ledger.begin_change()
    # Again, under the lock, since another import of the same file may be running.
    known = _stored(batch)
    new = [vote for vote in new if vote.uid not in known]
    texts = {
        uid: batch[uid].rounds for uid, lacks_texts in known.items() if lacks_texts and batch[uid].rounds
    }
    ledger.add_votes(new)
    ledger.add_texts(texts)
    db.session.commit()
    return len(new), len(texts)


def _stored(uids: Collection[str]) -> dict[str, bool]:
    """Those of `uids` that are stored, and whether each was imported without its texts."""
    textless = (Battle.source == Source.IMPORTED) & Battle.result.is_(None)
    return dict(db.session.execute(select(Battle.uid, textless).where(Battle.uid.in_(uids))).all())


def _voter_ids(aliases: set[str]) -> dict[str, int]:
    if not aliases:
        return {}
    named = select(Voter.alias, Voter.id).where(Voter.alias.in_(aliases))
    if missing := aliases - set(db.session.scalars(named)):
        db.session.execute(
            upsert(Voter).on_conflict_do_nothing(), [{"alias": name} for name in sorted(missing)]
        )
        db.session.commit()
    return dict(db.session.execute(named).all())

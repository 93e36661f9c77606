"""The PDFs of a stored comparison. A final report is rendered once, and then only handed out."""

from django.core.exceptions import PermissionDenied

from comparisons import access
from comparisons.document.evaluation import input_hash
from comparisons.models import KIND, Comparison, Publication, Result, Revision, Stage
from comparisons.parties import is_linking
from comparisons.printing.content import Approval, Content
from comparisons.printing.form import form_pdf
from comparisons.printing.report import report_pdf
from comparisons.review.revisions import working_content
from jobs.models import Job
from jobs.queue import JobType
from participants.models import User
from records import issuing
from records.files import rendered
from records.kinds import KINDS


class NoResult(Exception):
    """A report was asked for while the present data have no result."""

    def __str__(self) -> str:
        return "The present data have no result yet, so there is no report of them."


def file_name(comparison: Comparison, kind: str) -> str:
    """The name under which a PDF is downloaded. `kind` is like "result form"."""
    return f"BIPM.QM-K1 {comparison} {kind}.pdf"


def revision_name(revision: Revision) -> str:
    """The file's name, which says whether the revision is a draft or final."""
    final = Publication.objects.filter(revision=revision).exists()
    kind = f"{'final' if final else 'draft'} report, revision {revision.number}"
    return file_name(revision.comparison, kind)


def final_content(publication: Publication) -> Content:
    """The revision's frozen content, with the approval and the day of issue."""
    approval = Approval(date=publication.approved_on, reference=publication.reference)
    final = {"stage": "final", "approval": approval, "issued": publication.created.date()}
    return Content.model_validate(publication.revision.content).model_copy(update=final)


def render_final(publication: Publication) -> tuple[str, bytes]:
    """Lay out the final report, and give its name and bytes. `records.issuing` calls this once."""
    revision = publication.revision
    pdf = report_pdf(revision.result.inputs, revision.result.analysis, final_content(publication))
    return revision_name(revision), pdf


def final_pdf(publication: Publication) -> bytes:
    """The stored file of a final report."""
    return bytes(issuing.final_file(KINDS[KIND], publication).content)


@JobType
def issue_report(job: Job, publication: int) -> None:
    """For the jobs that release 01117b9 left in the queue."""
    final_pdf(Publication.objects.get(pk=publication))


def request_pdf(publication: Publication) -> Job:
    """Leave a job that makes and stores the final report."""
    return issuing.request_file(KINDS[KIND], publication)


def revision_pdf(revision: Revision) -> bytes:
    """The stored file of a published revision, or else the revision drawn as a draft."""
    if publication := Publication.objects.filter(revision=revision).first():
        return final_pdf(publication)
    content, comparison = Content.model_validate(revision.content), revision.comparison
    if comparison.stage == Stage.DRAFT_B and revision == comparison.latest_revision:
        content = content.model_copy(update={"stage": "draft_b"})
    return _report(f"revision:{revision.pk}", revision.result, content)


def working_report(comparison: Comparison) -> tuple[str, bytes]:
    """The report as it would be issued now, for staff, and its name."""
    if not (result := comparison.current_result):
        raise NoResult
    pdf = _report(f"working:{comparison.pk}", result, working_content(comparison))
    return file_name(comparison, "report, working copy"), pdf


def report_for(comparison: Comparison, user: User | None) -> tuple[str, bytes]:
    """The newest report that the reader may see, and its name. `user` is None for the public."""
    revision = comparison.publication.revision if comparison.publication else None
    if user and comparison.released:
        revision = comparison.latest_revision
    elif user and user.is_staff:
        return working_report(comparison)
    if revision is None:
        raise PermissionDenied(access.NOT_RELEASED)
    return revision_name(revision), revision_pdf(revision)


def _report(slot: str, result: Result, content: Content) -> bytes:
    inputs = [result.pk, content.model_dump(mode="json")]
    return rendered(slot, inputs, lambda: report_pdf(result.inputs, result.analysis, content))


def form_for(comparison: Comparison, user: User) -> tuple[str, bytes]:
    """The result form, with as much as this user may see, and its name."""
    document = access.document_for(comparison, user)
    everything = access.sees_everything(comparison, user)
    result = comparison.result if everything else None
    # The hash of the very data that are printed decides whether the result stands beside them.
    if result and result.input_hash != input_hash(document):
        result = None
    content = Content()
    if comparison.released and (revision := comparison.latest_revision):
        content = Content.model_validate({"stage": comparison.stage, "revision": revision.number})
    # Each copy has a slot of its own, so that one reader's does not push out another's.
    if is_linking(comparison, user):
        copy = "linking"
    else:
        copy = "all" if everything else "own"
    return file_name(comparison, "result form"), rendered(
        f"form:{comparison.pk}:{copy}",
        [document.dump(), result and result.pk, content.dump()],
        lambda: form_pdf(document, result.analysis if result else None, content),
    )

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.loads.models import Load
from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, needs_a_person, staff_tally

staff_menu.add(_("File loads"), "admin:loads_load_changelist", StaffGroup.TODAY, icon="upload_file", order=60)


_PREVIEWED = staff_tally.add(lambda request: Load.objects.filter(state=Load.State.PREVIEWED))


@needs_a_person.add
def previews(request: HttpRequest) -> list[Need]:
    count = _PREVIEWED.count(request)
    link = f"{reverse('admin:loads_load_changelist')}?state__exact={Load.State.PREVIEWED}"
    return [Need(_("Files awaiting confirmation"), count, link, urgent=True)]

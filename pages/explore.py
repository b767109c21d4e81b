from fairclust.ui.shell import run_page
from fairclust.ui.views import explore

run_page(explore.page)

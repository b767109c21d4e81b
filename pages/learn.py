from fairclust.ui.shell import run_page
from fairclust.ui.views import learn

run_page(learn.page)

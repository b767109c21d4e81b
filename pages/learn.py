from fairclust.ui.pages import learn
from fairclust.ui.shell import run_page

run_page(learn.page)

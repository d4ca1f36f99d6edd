"""The routes. Handlers parse and delegate."""

from navplan_api.http.routes import alignment, designs, features, jobs, marks, operations, studies, tools

ROUTERS = (
    studies.router,
    designs.router,
    features.router,
    jobs.router,
    alignment.router,
    marks.router,
    operations.router,
    tools.router,
)

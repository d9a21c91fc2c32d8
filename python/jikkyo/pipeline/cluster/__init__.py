"""Running maps on a cluster, with workers that stay for many tasks."""

"""Taking files into a review: what is unchanged adds nothing, and the analyst decides on what differs."""
